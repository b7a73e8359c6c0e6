#include "tracers/webkit/webkit.h"

/* With a session of its own, since the default one makes folders in the user's home. Nothing is
 * loaded, so no web process starts. */
static gpointer
new_view (void)
{
  g_autoptr (GObject) session =
      GC_CALL (&gc_webkit_library, webkit_network_session_new_ephemeral, gpointer, (void) ) ();

  return g_object_new (gc_library_find_type ("WebKitWebView"), "network-session", session, NULL);
}

/* A view makes these parts on first use. */
static gpointer
build_used_view (GcProbe *probe)
{
  static const char *const getters[] = {
    "webkit_web_view_get_editor_state",
    "webkit_web_view_get_find_controller",
    "webkit_web_view_get_inspector",
  };
  gpointer view = new_view ();

  for (gsize i = 0; i < G_N_ELEMENTS (getters); i++)
    {
      gpointer (*get_part) (gpointer) = gc_library_find (&gc_webkit_library, getters[i]);

      get_part (view);
    }
  return view;
}

#define PART(name, type) "WebKitWebView", name, .build = build_used_view, .part = type

static const GcRole roles[] = {
  { PART ("user-content-manager", "WebKitUserContentManager") },
  { PART ("settings", "WebKitSettings") },
  { PART ("back-forward-list", "WebKitBackForwardList") },
  { PART ("window-properties", "WebKitWindowProperties") },
  { PART ("editor-state", "WebKitEditorState") },
  { PART ("find-controller", "WebKitFindController") },
  { PART ("inspector", "WebKitWebInspector") },
  { NULL },
};

GcLibrary gc_webkit_library = {
  .soname = "libwebkitgtk-6.0.so.4",
  .tables = (const GcRoleTable[]){ { roles, .needs_display = TRUE }, { NULL } },
  .uses_toolkit = TRUE,
};
