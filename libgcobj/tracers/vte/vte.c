/* A terminal keeps its objects deep in a C++ class, where a search for a path would not reach. Its
 * properties return those members and do nothing else, so they are read instead. */
#include "tracers/vte/vte.h"

#include <gio/gio.h>
#include <unistd.h>

#define EXIT_GRACE_SECONDS 3

static GObjectClass *
get_terminal_class (void)
{
  return g_type_class_peek (g_type_from_name ("VteTerminal"));
}

/* NULL if a subclass has replaced the property. */
static GObject *
dup_member (gpointer terminal, const char *property)
{
  GParamSpec *pspec = g_object_class_find_property (get_terminal_class (), property);
  GObject *member = NULL;

  if (pspec != NULL &&
      pspec == g_object_class_find_property (G_OBJECT_GET_CLASS (terminal), property))
    g_object_get (terminal, property, &member, NULL);
  return member;
}

static void
trace_member (gpointer terminal, const char *property, GcPointerFunc func, gpointer user_data)
{
  GObject *member = dup_member (terminal, property);

  if (member != NULL)
    {
      g_object_unref (member);
      func (member, user_data);
    }
}

#define DEFINE_TRACE(function, property)                                                           \
  static void function (const GcPath *path, gpointer terminal, GcPointerFunc func, gpointer data)  \
  {                                                                                                \
    trace_member (terminal, property, func, data);                                                 \
  }

DEFINE_TRACE (trace_hadjustment, "hadjustment")
DEFINE_TRACE (trace_vadjustment, "vadjustment")
DEFINE_TRACE (trace_pty, "pty")
DEFINE_TRACE (trace_menu, "context-menu")
DEFINE_TRACE (trace_menu_model, "context-menu-model")

static gpointer
build_pty (GcProbe *probe)
{
  gpointer pty = g_initable_new (gc_library_find_type ("VtePty"), NULL, NULL, NULL);

  return pty != NULL ? g_object_new (gc_probe_get_owner_type (probe), "pty",
                                     gc_probe_plant (probe, pty), NULL)
                     : NULL;
}

static gpointer
build_menu (GcProbe *probe)
{
  GType type = gc_library_find_type ("GtkMenu") ?: gc_library_find_type ("GtkPopover");

  return g_object_new (gc_probe_get_owner_type (probe), "context-menu",
                       gc_probe_sample (probe, type), NULL);
}

/* A pty that has hung up has had a program, and the terminal has yet to notice its end. */
static gboolean
has_program (GObject *terminal)
{
  g_autoptr (GObject) pty = dup_member (terminal, "pty");
  GPollFD master = { .fd = -1 };

  if (pty != NULL)
    g_object_get (pty, "fd", &master.fd, NULL);
  return master.fd >= 0 &&
         (tcgetpgrp (master.fd) > 0 || (g_poll (&master, 1, 0) > 0 && (master.revents & G_IO_HUP)));
}

/* Freeing the terminal would hang up on its program, and no handler would hear of the end. It may
 * drop its pty a moment before it emits "child-exited", and nothing shows that it is still to. */
static gboolean
runs_program (GObject *terminal)
{
  GQuark quark = g_quark_from_static_string ("gcobj-in-use-until");
  gsize now = g_get_monotonic_time () / G_USEC_PER_SEC;

  if (!has_program (terminal))
    return now < GPOINTER_TO_SIZE (g_object_get_qdata (terminal, quark));

  g_object_set_qdata (terminal, quark, GSIZE_TO_POINTER (now + EXIT_GRACE_SECONDS));
  return TRUE;
}

static const GcRole roles[] = {
  { "VteTerminal", "hadjustment", .trace = trace_hadjustment },
  { "VteTerminal", "vadjustment", .trace = trace_vadjustment },
  { "VteTerminal", "pty", .build = build_pty, .trace = trace_pty, .keeper = runs_program },
  { "VteTerminal", "context-menu", .build = build_menu, .trace = trace_menu, .since = 76 },
  { "VteTerminal", "context-menu-model", .trace = trace_menu_model, .since = 76 },
  { NULL },
};

static const GcRoleTable tables[] = { { roles, .needs_display = TRUE }, { NULL } };

#define VTE_LIBRARY(name)                                                                          \
  {                                                                                                \
    .soname = (name), .tables = tables, .version_function = "vte_get_minor_version",               \
    .uses_toolkit = TRUE,                                                                          \
  }

GcLibrary gc_vte_gtk3_library = VTE_LIBRARY ("libvte-2.91.so.0");
GcLibrary gc_vte_gtk4_library = VTE_LIBRARY ("libvte-2.91-gtk4.so.0");
