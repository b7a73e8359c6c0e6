#include "inspect/gc-retaining-path-private.h"

/* The text of a longer path, such as one down a linked list, shows this many steps of each end. */
#define STEPS_AT_EACH_END 20

/**
 * GcRetainingPath:
 *
 * Why an object is alive: the shortest chain of references to it from a root.
 *
 * Step 0 is the object itself, each further step holds the one before, and the last is the root.
 * A path is a record of one moment. It keeps nothing alive, and any thread may read it.
 *
 * See [method@GcObj.Heap.find_retaining_path].
 */
struct _GcRetainingPath
{
  GcNames *names;
  GArray *steps;
  guint n_root_refs;
  GStrv reasons;
};

G_DEFINE_BOXED_TYPE (GcRetainingPath,
                     gc_retaining_path,
                     gc_retaining_path_ref,
                     gc_retaining_path_unref)

G_DEFINE_ENUM_TYPE (GcLinkKind,
                    gc_link_kind,
                    G_DEFINE_ENUM_VALUE (GC_LINK_NONE, "none"),
                    G_DEFINE_ENUM_VALUE (GC_LINK_FIELD, "field"),
                    G_DEFINE_ENUM_VALUE (GC_LINK_SIGNAL, "signal"),
                    G_DEFINE_ENUM_VALUE (GC_LINK_ATTRIBUTE, "attribute"),
                    G_DEFINE_ENUM_VALUE (GC_LINK_ELEMENT, "element"),
                    G_DEFINE_ENUM_VALUE (GC_LINK_KEY, "key"))

GcRetainingPath *
gc_retaining_path_new (GcNames *names, GArray *steps, guint n_root_refs, GStrv reasons)
{
  GcRetainingPath *self = g_atomic_rc_box_new (GcRetainingPath);

  *self = (GcRetainingPath){ gc_names_ref (names), steps, n_root_refs, reasons };
  return self;
}

/**
 * gc_retaining_path_ref:
 * @self: a path
 *
 * Takes a reference.
 *
 * Returns: (transfer full): @self
 */
GcRetainingPath *
gc_retaining_path_ref (GcRetainingPath *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return g_atomic_rc_box_acquire (self);
}

static void
path_clear (gpointer data)
{
  GcRetainingPath *self = data;

  gc_names_unref (self->names);
  g_array_unref (self->steps);
  g_strfreev (self->reasons);
}

/**
 * gc_retaining_path_unref:
 * @self: (transfer full): a path
 *
 * Drops a reference.
 */
void
gc_retaining_path_unref (GcRetainingPath *self)
{
  g_return_if_fail (self != NULL);

  g_atomic_rc_box_release_full (self, path_clear);
}

/**
 * gc_retaining_path_get_n_steps:
 * @self: a path
 *
 * Counts the objects on the path.
 *
 * Returns: their number, which is 1 if the object is a root itself
 */
guint
gc_retaining_path_get_n_steps (GcRetainingPath *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return self->steps->len;
}

/**
 * gc_retaining_path_get_n_root_refs:
 * @self: a path
 *
 * Tells what makes the last step a root.
 *
 * Returns: the number of its references that no tracer explains, at least 1
 */
guint
gc_retaining_path_get_n_root_refs (GcRetainingPath *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return self->n_root_refs;
}

static const GcPathStep *
step_at (GcRetainingPath *self, guint step)
{
  return &g_array_index (self->steps, GcPathStep, step);
}

static GcShape
shape_at (GcRetainingPath *self, guint step)
{
  return gc_names_get_shape (self->names, step_at (self, step)->shape);
}

/**
 * gc_retaining_path_get_type_name:
 * @self: a path
 * @step: one of its steps
 *
 * Names the type of the object at @step.
 *
 * Returns: the name of a `GType`, or of a binding's class
 */
const char *
gc_retaining_path_get_type_name (GcRetainingPath *self, guint step)
{
  g_return_val_if_fail (self != NULL && step < self->steps->len, NULL);

  return gc_names_get_text (self->names, shape_at (self, step).type_name);
}

/**
 * gc_retaining_path_get_label:
 * @self: a path
 * @step: one of its steps
 *
 * Tells the object at @step from others of its type.
 *
 * Returns: (nullable): the name of a Python function, generator, frame, class or module, or
 * `wrapper` for the Python side of a `GObject`
 */
const char *
gc_retaining_path_get_label (GcRetainingPath *self, guint step)
{
  g_return_val_if_fail (self != NULL && step < self->steps->len, NULL);

  return gc_names_get_text (self->names, shape_at (self, step).label);
}

/**
 * gc_retaining_path_get_address:
 * @self: a path
 * @step: one of its steps
 *
 * Tells where the object at @step was. It may have been freed since.
 *
 * Returns: its address, for a debugger or to compare with a pointer or with Python's `id()`
 */
guint64
gc_retaining_path_get_address (GcRetainingPath *self, guint step)
{
  g_return_val_if_fail (self != NULL && step < self->steps->len, 0);

  return (guintptr) step_at (self, step)->address;
}

/**
 * gc_retaining_path_get_link:
 * @self: a path
 * @step: one of its steps
 * @name: (out) (optional) (nullable) (transfer none): the name of the field, signal, attribute or
 *   key, if it is known
 * @index: (out) (optional): the position of an element, or -1
 *
 * Tells how the object at @step holds the one before.
 *
 * Returns: the kind of reference
 */
GcLinkKind
gc_retaining_path_get_link (GcRetainingPath *self, guint step, const char **name, gssize *index)
{
  GcLink link = { GC_LINK_NONE, 0, -1 };

  g_return_val_if_fail (self != NULL && step < self->steps->len, GC_LINK_NONE);

  if (step > 0)
    link = gc_names_get_link (self->names, step_at (self, step)->link);
  if (name != NULL)
    *name = gc_names_get_text (self->names, link.name);
  if (index != NULL)
    *index = link.index;
  return link.kind;
}

/* A step stays on its line, and a name cannot steer the terminal. */
static void
append_escaped (GString *text, const char *name)
{
  for (; *name != '\0'; name = g_utf8_next_char (name))
    {
      gunichar c = g_utf8_get_char (name);

      if (g_unichar_iscntrl (c))
        g_string_append_printf (text, "\\x%02x", c);
      else if (c == '"' || c == '\\')
        g_string_append_printf (text, "\\%c", (char) c);
      else
        g_string_append_unichar (text, c);
    }
}

static void
append_link (GString *text, GcRetainingPath *self, guint step)
{
  static const char *const nouns[] = {
    [GC_LINK_FIELD] = "field",  [GC_LINK_SIGNAL] = "a handler", [GC_LINK_ATTRIBUTE] = "attribute",
    [GC_LINK_ELEMENT] = "item", [GC_LINK_KEY] = "key",
  };
  const char *name = NULL;
  gssize index = -1;
  GcLinkKind kind = gc_retaining_path_get_link (self, step, &name, &index);

  g_string_append (text, "\n  held by ");
  if (name == NULL && index < 0 && kind != GC_LINK_SIGNAL)
    return;

  g_string_append (text, nouns[kind]);
  if (index >= 0)
    g_string_append_printf (text, " %" G_GSSIZE_FORMAT, index);
  if (name != NULL)
    {
      g_string_append (text, kind == GC_LINK_SIGNAL ? " for \"" : index >= 0 ? " in \"" : " \"");
      append_escaped (text, name);
      g_string_append_c (text, '"');
    }
  g_string_append (text, " of ");
}

static void
append_object (GString *text, GcRetainingPath *self, guint step)
{
  const char *label = gc_retaining_path_get_label (self, step);

  append_escaped (text, gc_retaining_path_get_type_name (self, step));
  if (label != NULL)
    {
      g_string_append_c (text, ' ');
      append_escaped (text, label);
    }
  g_string_append_printf (text, " %p", step_at (self, step)->address);
}

/* The rest of a path is the interpreter's business once it has reached a class or a module. */
static void
append_namespace (GString *text, GcRetainingPath *self)
{
  for (guint step = 1; step < self->steps->len; step++)
    {
      GcNodeRole role = step_at (self, step)->role;
      const char *name = NULL;

      if (role != GC_NODE_CLASS && role != GC_NODE_MODULE)
        continue;
      if (gc_retaining_path_get_link (self, step, &name, NULL) == GC_LINK_ATTRIBUTE && name != NULL)
        {
          g_string_append (text, "\n  (\"");
          append_escaped (text, name);
          g_string_append (text,
                           role == GC_NODE_CLASS ? "\" is a class attribute)" : "\" is a global)");
        }
      return;
    }
}

/**
 * gc_retaining_path_to_string:
 * @self: a path
 *
 * Describes the path for a person: a line for each step, and then what makes the root one,
 * such as a handler, a timeout or qdata. The middle of a very long path is left out. The wording
 * may change.
 *
 * Returns: (transfer full): the text, with no newline at its end
 */
char *
gc_retaining_path_to_string (GcRetainingPath *self)
{
  GString *text;

  g_return_val_if_fail (self != NULL, NULL);

  text = g_string_new (NULL);
  append_object (text, self, 0);
  for (guint step = 1; step < self->steps->len; step++)
    {
      if (step == STEPS_AT_EACH_END && self->steps->len > 2 * STEPS_AT_EACH_END + 1)
        {
          step = self->steps->len - STEPS_AT_EACH_END;
          g_string_append_printf (text, "\n  ... %u more steps", step - STEPS_AT_EACH_END);
        }
      append_link (text, self, step);
      append_object (text, self, step);
    }

  for (GStrv reason = self->reasons; *reason != NULL; reason++)
    g_string_append_printf (text, "\n  %s by %s", reason == self->reasons ? "held" : "and",
                            *reason);
  append_namespace (text, self);
  return g_string_free (text, FALSE);
}
