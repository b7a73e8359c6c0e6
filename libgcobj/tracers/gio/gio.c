#include "tracers/gio/gio.h"

static gpointer
new_icon (void)
{
  return g_themed_icon_new ("probe");
}

GcLibrary gc_gio_library = {
  .soname = "libgio-2.0.so.0",
  .main_functions = (const char *const[]){ "g_application_run", NULL },
  .tables = (const GcRoleTable[]){ { gc_settings_roles }, { NULL } },
  .samples =
      (const GcSample[]){
          { "GActionGroup", "GSimpleActionGroup" },
          { "GIcon", .make = new_icon },
          { "GMenuModel", "GMenu" },
          { "GPermission", "GSimplePermission" },
          { NULL },
      },
};

/* Not at start-up: this registers GIO's types, which a program that never surveys should not pay
 * for, and which could deadlock in the class_init that sets us up. */
static gboolean
ensure_tracers (gint64 deadline, gboolean is_inspection)
{
  static gboolean is_done;

  if (!is_done)
    {
      is_done = TRUE;
      gc_gio_register_containers ();
      gc_gio_register_callbacks ();
    }
  gc_gio_find_settings_bindings ();
  return TRUE;
}

void
gc_gio_init (void)
{
  static const GcBridge bridge = { .probe = ensure_tracers };

  gc_library_register (&gc_gio_library);
  gc_register_bridge (&bridge);
}
