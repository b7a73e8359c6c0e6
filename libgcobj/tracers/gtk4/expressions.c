/* The objects in the constants of an expression.
 *
 * An expression is counted but is not a GObject. It is traced as a part of the filter, sorter or
 * drop-down that holds it, and only while nothing else does.
 */
#include "tracers/gtk4/gtk4.h"

typedef struct
{
  GType (*get_type) (void);
  GtkExpression *(*get_expression) (gpointer holder);
  int n_references; /* measured */
} Holder;

typedef struct
{
  GTypeInstance instance;
  int count;
} Counted;

static Holder holders[] = {
  { gtk_bool_filter_get_type, (gpointer) gtk_bool_filter_get_expression },
  { gtk_string_filter_get_type, (gpointer) gtk_string_filter_get_expression },
  { gtk_numeric_sorter_get_type, (gpointer) gtk_numeric_sorter_get_expression },
  { gtk_string_sorter_get_type, (gpointer) gtk_string_sorter_get_expression },
  { gtk_drop_down_get_type, (gpointer) gtk_drop_down_get_expression },
};

static Holder *
find_holder (GType type)
{
  Holder *holder = holders;

  while (!g_type_is_a (type, holder->get_type ()))
    holder++;
  return holder;
}

static int
count_of (GtkExpression *expression)
{
  return g_atomic_int_get (&((Counted *) expression)->count);
}

static gboolean
is_count_readable (GtkExpression *new_expression)
{
  gboolean follows = count_of (gtk_expression_ref (new_expression)) == 2;

  gtk_expression_unref (new_expression);
  return follows && count_of (new_expression) == 1;
}

void
gc_trace_expression (const GcPath *path, gpointer owner, GcPointerFunc func, gpointer user_data)
{
  const Holder *holder = find_holder (G_OBJECT_TYPE (owner));
  GtkExpression *expression = holder->get_expression (owner);
  int n_references = holder->n_references;

  while (expression != NULL && count_of (expression) == n_references)
    {
      if (G_TYPE_CHECK_INSTANCE_TYPE (expression, GTK_TYPE_CONSTANT_EXPRESSION))
        {
          const GValue *value = gtk_constant_expression_get_value (expression);

          if (G_VALUE_HOLDS_OBJECT (value) && g_value_get_object (value) != NULL)
            func (g_value_get_object (value), user_data);
        }
      if (!G_TYPE_CHECK_INSTANCE_TYPE (expression, GTK_TYPE_PROPERTY_EXPRESSION))
        return;
      expression = gtk_property_expression_get_expression (expression);
      n_references = 1;
    }
}

gpointer
gc_build_expression (GcProbe *probe)
{
  GType type = gc_probe_get_owner_type (probe);
  GObject *owner = gc_sample_new (type);
  GObject *constant = gc_probe_keep (probe, g_simple_action_new ("probe", NULL));
  g_autoptr (GtkExpression) expression = gtk_property_expression_new (
      G_TYPE_SIMPLE_ACTION, gtk_constant_expression_new (G_TYPE_SIMPLE_ACTION, constant),
      type == GTK_TYPE_BOOL_FILTER || type == GTK_TYPE_NUMERIC_SORTER ? "enabled" : "name");

  if (is_count_readable (expression))
    {
      g_object_set (owner, "expression", expression, NULL);
      find_holder (type)->n_references = count_of (expression) - 1;
      gc_probe_point_at (probe, constant);
    }
  return owner;
}
