#include "leaks/finder/fixes.h"

/* The first that fits is taken. A row without a kind fits all. */
typedef struct
{
  const char *kinds;
  GcLanguage language;
  const char *text;
} Fix;

static const Fix cycle_fixes[] = {
  { "handler", GC_LANGUAGE_PYTHON,
    "Disconnect the handler when the widget closes, or connect a method with "
    "GcObj.connect_weak()." },
  { "handler", GC_LANGUAGE_C,
    "Pass the widget without a reference, with g_signal_connect_object(): dispose never runs "
    "while the handler has one." },
  { "handler", GC_LANGUAGE_VALA,
    "Connect a method, or a lambda that captures no local variable: Vala holds those weakly." },
  { "handler", GC_LANGUAGE_RUST,
    "Capture the widget weakly, with glib::clone! or downgrade(), or use the handler's argument." },
  { "binding", GC_LANGUAGE_ANY,
    "Call the binding's unbind() when the widget closes, or give it a plain function: it is passed "
    "the binding." },
  { "callback", GC_LANGUAGE_ANY,
    "Unset the callback when the widget closes, or give it a function that holds the widget "
    "weakly." },
  { NULL, GC_LANGUAGE_PYTHON,
    "Make the reference back to the widget weak, with its weak_ref(), or clear it on closing." },
  { NULL, GC_LANGUAGE_VALA, "Declare the reference back to the widget unowned." },
  { NULL, GC_LANGUAGE_ANY, "Make the reference back to the widget weak, or clear it on closing." },
};

static const Fix fixes[] = {
  { "handler", GC_LANGUAGE_PYTHON,
    "Disconnect the handler when the widget closes, or connect a method with "
    "GcObj.connect_weak()." },
  { "handler", GC_LANGUAGE_C,
    "Connect with g_signal_connect_object(), which takes no reference and disconnects by itself." },
  { "handler", GC_LANGUAGE_VALA,
    "Disconnect the lambda when the widget closes, or connect a method: Vala holds that weakly." },
  { "handler", GC_LANGUAGE_RUST,
    "Capture the widget weakly, with glib::clone! or downgrade(), and disconnect on closing." },
  { "timeout idle source", GC_LANGUAGE_PYTHON,
    "Keep the source's id, and call GLib.source_remove() when the widget closes." },
  { "timeout idle source", GC_LANGUAGE_ANY,
    "Keep the source's id, and remove the source and its reference when the widget closes." },
  { "async", GC_LANGUAGE_ANY, "Pass a cancellable, and cancel it when the widget closes." },
  { "install_action", GC_LANGUAGE_ANY,
    "Install the action once, on the class, with a plain function: it is passed the widget." },
  { "callback", GC_LANGUAGE_ANY, "Unset or remove the callback when the widget closes." },
  { "binding", GC_LANGUAGE_ANY,
    "Call the binding's unbind() when the widget closes, or give it a plain function: it is passed "
    "the binding." },
  { "atexit", GC_LANGUAGE_ANY,
    "Call atexit.unregister() when the widget closes, or register something that outlives it." },
  { "qdata", GC_LANGUAGE_ANY, "Set that key to NULL when the widget closes." },
  { "toplevels", GC_LANGUAGE_ANY,
    "Destroy the window when it closes instead of hiding it, or show the same one again." },
  { "cache", GC_LANGUAGE_ANY,
    "Do not cache a function that takes or returns widgets, as a method does, or call its "
    "cache_clear()." },
  { "dictionary container", GC_LANGUAGE_ANY, "Remove the entry when the widget closes." },
  { "local", GC_LANGUAGE_ANY,
    "If a thread or a loop is working for the widget, end that when it closes, or give it the "
    "widget's weak_ref()." },
  { "attribute class_attribute global", GC_LANGUAGE_ANY, "Set it to None when the widget closes." },
  { "field variable property", GC_LANGUAGE_ANY,
    "Clear it, or take the widget out of it, when the widget closes." },
  { NULL, GC_LANGUAGE_PYTHON,
    "Native code has this reference: look for a call that was given the object and is never "
    "undone." },
  { NULL, GC_LANGUAGE_ANY,
    "Drop the reference: a g_object_unref() is probably missing, or a callback that was given it "
    "is never removed." },
};

const char *
gc_fix_find (const char *kind, GcLanguage language, gboolean is_cycle)
{
  for (const Fix *fix = is_cycle ? cycle_fixes : fixes;; fix++)
    {
      g_auto (GStrv) kinds = g_strsplit (fix->kinds ?: kind, " ", -1);

      if ((fix->language == GC_LANGUAGE_ANY || fix->language == language) &&
          g_strv_contains ((const char *const *) kinds, kind))
        return fix->text;
    }
}
