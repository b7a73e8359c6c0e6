#include "inspect/holder-text.h"

/* A root can have thousands. */
#define MAX_HOLDERS 5

char *
gc_holder_describe (const GcNames *names, const GcHolder *holder, const char *owner)
{
  static const char *const nouns[] = {
    [GC_HOLDER_PARENT] = "the children",
    [GC_HOLDER_TOPLEVELS] = "GTK's list of toplevel windows",
    [GC_HOLDER_HANDLER] = "a handler for",
    [GC_HOLDER_TIMEOUT] = "a timeout",
    [GC_HOLDER_IDLE] = "an idle callback",
    [GC_HOLDER_SOURCE] = "a source of the main loop",
    [GC_HOLDER_ASYNC] = "a pending asynchronous call",
    [GC_HOLDER_ACTION] = "a class's action from install_action()",
    [GC_HOLDER_CALLBACK] = "a callback",
    [GC_HOLDER_BINDING] = "the transform of a binding",
    [GC_HOLDER_EXIT] = "an atexit handler",
    [GC_HOLDER_QDATA] = "qdata",
    [GC_HOLDER_FIELD] = "a private field",
    [GC_HOLDER_VARIABLE] = "a static variable",
  };
  GString *text = g_string_new (holder->is_guess ? GC_GUESS_PREFIX : NULL);

  g_string_append (text, nouns[holder->kind]);
  if (holder->name != 0)
    g_string_append_printf (text, " \"%s\"", gc_names_get_text (names, holder->name));
  if (owner != NULL && holder->kind != GC_HOLDER_ASYNC)
    g_string_append_printf (text, " of %s", owner);
  return g_string_free (text, FALSE);
}

static char *
describe_holder (const GcNames *names, GcHolder holder, gboolean with_address)
{
  const char *type = gc_names_get_text (names, holder.owner_type);
  g_autofree char *owner = type != NULL && with_address
                               ? g_strdup_printf ("%s %p", type, holder.owner_address)
                               : g_strdup (type);
  g_autofree char *description = gc_holder_describe (names, &holder, owner);
  GString *text = g_string_new (NULL);

  for (const char *c = description; *c != '\0'; c = g_utf8_next_char (c))
    if (g_unichar_iscntrl (g_utf8_get_char (c)))
      g_string_append_printf (text, "\\x%02x", g_utf8_get_char (c));
    else
      g_string_append_unichar (text, g_utf8_get_char (c));
  return g_string_free (text, FALSE);
}

GStrv
gc_root_describe (const GcHeapGraph *graph, guint32 node, gboolean with_addresses)
{
  g_autoptr (GStrvBuilder) parts = g_strv_builder_new ();
  guint n_refs = gc_heap_graph_node (graph, node)->unexplained;
  guint n_holders, n_named = 0;
  const GcHolder *holders = gc_heap_graph_holders (graph, node, &n_holders);
  g_autofree char *rest = NULL;

  for (guint i = 0; i < n_holders; i++)
    if (!holders[i].is_traced && n_refs > 0)
      {
        g_autofree char *part = describe_holder (graph->names, holders[i], with_addresses);

        n_refs--;
        if (n_named++ < MAX_HOLDERS)
          g_strv_builder_add (parts, part);
      }

  if (n_named > MAX_HOLDERS)
    {
      g_autofree char *more = g_strdup_printf ("%u more like these", n_named - MAX_HOLDERS);

      g_strv_builder_add (parts, more);
    }
  rest = g_strdup_printf ("%u reference%s that no tracer explains", n_refs, n_refs == 1 ? "" : "s");
  if (n_refs > 0)
    g_strv_builder_add (parts, rest);
  return g_strv_builder_end (parts);
}
