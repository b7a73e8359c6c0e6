/* Expressions, which are counted but are not GObjects, as nodes of the graph. */
#include "tracers/gtk4/gtk4.h"

#include "groups/boxed.h"
#include "groups/bridge-list.h"
#include "probe/peek.h"

typedef struct
{
  GTypeInstance instance;
  int count;
  GType value_type;
  gpointer owner;
} Expression;

typedef struct
{
  Expression parent;
  GClosure *closure;
  guint n_params;
  GtkExpression **params;
} ClosureExpression;

/* The start of what a target keeps for each gtk_expression_bind(). */
typedef struct
{
  GtkExpression **watch; /* which starts with its expression */
} Binding;

#define BINDINGS_KEY "gtk-expression-binds"

static gboolean knows_closures;

static gsize
count (gpointer expression)
{
  return g_atomic_int_get (&((Expression *) expression)->count);
}

static void visit (GcVisitor *visitor, const char *name, GtkExpression *expression);

static void
trace (gpointer expression, GcVisitor *visitor)
{
  const ClosureExpression *call = expression;

  if (G_TYPE_CHECK_INSTANCE_TYPE (expression, GTK_TYPE_CONSTANT_EXPRESSION))
    gc_visitor_visit_value (visitor, "value", gtk_constant_expression_get_value (expression));
  else if (G_TYPE_CHECK_INSTANCE_TYPE (expression, GTK_TYPE_PROPERTY_EXPRESSION))
    visit (visitor, "expression", gtk_property_expression_get_expression (expression));
  else if (knows_closures &&
           (G_TYPE_CHECK_INSTANCE_TYPE (expression, GTK_TYPE_CLOSURE_EXPRESSION) ||
            G_TYPE_CHECK_INSTANCE_TYPE (expression, GTK_TYPE_CCLOSURE_EXPRESSION)))
    {
      gc_visitor_visit_boxed (visitor, "closure", G_TYPE_CLOSURE, call->closure);
      for (guint i = 0; i < call->n_params; i++)
        visit (visitor, "parameter", call->params[i]);
    }
}

static void
pin (gpointer expression)
{
  gtk_expression_ref (expression);
}

static void
unpin (gpointer expression)
{
  guint n_bridges = count (expression) == 1 ? gc_bridges_step_aside () : 0;

  gtk_expression_unref (expression);
  gc_bridges_step_back (n_bridges);
}

static char *
describe (gpointer expression)
{
  return g_strdup (g_type_name_from_instance (expression));
}

static void
visit (GcVisitor *visitor, const char *name, GtkExpression *expression)
{
  static const GcNodeKind kind = {
    .count = count,
    .trace = trace,
    .pin = pin,
    .unpin = unpin,
    .describe = describe,
  };

  if (visitor != NULL)
    gc_visitor_visit_edge (visitor,
                           &(GcEdgeInfo){ .target = expression, .kind = &kind, .name = name });
}

static gboolean
is_closure_as_expected (GtkExpression *parameter)
{
  GClosure *closure = g_cclosure_new (G_CALLBACK (g_type_name), NULL, NULL);
  g_autoptr (GtkExpression) expression = gtk_closure_expression_new (
      G_TYPE_INT, closure, 1, (GtkExpression *[]){ gtk_expression_ref (parameter) });
  ClosureExpression copy;
  gpointer first;

  return gc_peek (expression, &copy, sizeof copy) && copy.closure == closure &&
         closure->ref_count == 1 && copy.n_params == 1 &&
         gc_peek (copy.params, &first, sizeof first) && first == parameter &&
         count (parameter) == 2;
}

/* NULL if its count cannot be read. */
static GtkExpression *
new_checked (const char *property)
{
  GtkExpression *expression = gtk_property_expression_new (G_TYPE_SIMPLE_ACTION, NULL, property);
  gboolean follows = count (gtk_expression_ref (expression)) == 2;

  gtk_expression_unref (expression);
  if (!follows || count (expression) != 1)
    g_clear_pointer (&expression, gtk_expression_unref);
  knows_closures = expression != NULL && is_closure_as_expected (expression);
  return expression;
}

static gboolean
holds (GType type, gsize n_references)
{
  gboolean is_numeric = type == GTK_TYPE_BOOL_FILTER || type == GTK_TYPE_NUMERIC_SORTER;
  g_autoptr (GtkExpression) expression = new_checked (is_numeric ? "enabled" : "name");
  GObject *owner = gc_sample_new (type);
  gboolean is_held;

  g_object_set (owner, "expression", expression, NULL);
  is_held = expression != NULL && count (expression) > n_references;
  g_object_unref (owner);
  return is_held && count (expression) == 1;
}

gboolean
gc_check_expression (GType type)
{
  return holds (type, 1);
}

/* Through the class that has installed the property: a subclass may have overridden it. */
void
gc_trace_expression (const GcPath *path, gpointer owner, GcPointerFunc func, gpointer user_data)
{
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (owner), "expression");
  GObjectClass *klass = g_type_class_peek (pspec->owner_type);
  g_auto (GValue) value = G_VALUE_INIT;

  if (g_object_class_find_property (g_type_class_peek_parent (klass), "expression") != NULL)
    return;

  klass->get_property (owner, pspec->param_id, g_value_init (&value, GTK_TYPE_EXPRESSION), pspec);
  if (gtk_value_get_expression (&value) != NULL)
    {
      GtkExpression *expression = gtk_value_get_expression (&value);

      g_value_reset (&value);
      visit (gc_role_get_visitor (user_data), "expression", expression);
    }
}

static gboolean
check_sort_keys (GType type)
{
  return holds (type, 2);
}

static gboolean
check_binding (GType type)
{
  g_autoptr (GtkExpression) expression = new_checked ("name");
  GObject *target = gc_sample_new (type);
  GSList link;
  Binding binding;
  gpointer watched;
  gboolean is_held = expression != NULL;

  if (is_held)
    {
      gpointer watch = gtk_expression_bind (gtk_expression_ref (expression), target, "name", NULL);

      is_held = gc_peek (g_object_get_data (target, BINDINGS_KEY), &link, sizeof link) &&
                link.next == NULL && gc_peek (link.data, &binding, sizeof binding) &&
                binding.watch == watch && gc_peek (watch, &watched, sizeof watched) &&
                watched == expression && count (expression) == 2;
    }
  g_object_unref (target);
  return is_held && count (expression) == 1;
}

static void
trace_bindings (const GcPath *path, gpointer target, GcPointerFunc func, gpointer user_data)
{
  static GQuark quark;

  if (quark == 0)
    quark = g_quark_from_static_string (BINDINGS_KEY);

  for (GSList *link = gc_has_qdata (target) ? g_object_get_qdata (target, quark) : NULL;
       link != NULL; link = link->next)
    if (((Binding *) link->data)->watch != NULL)
      visit (gc_role_get_visitor (user_data), "binding", *((Binding *) link->data)->watch);
}

const GcRole gc_expression_roles[] = {
  { "GtkBoolFilter", GC_EXPRESSION_ROLE },
  { "GtkStringFilter", GC_EXPRESSION_ROLE },
  { "GtkNumericSorter", GC_EXPRESSION_ROLE },
  { "GtkNumericSorter", "sort-keys", .check = check_sort_keys, .trace = gc_trace_expression },
  { "GtkStringSorter", GC_EXPRESSION_ROLE },
  { "GtkStringSorter", "sort-keys", .check = check_sort_keys, .trace = gc_trace_expression },
  { NULL },
};

const GcRole gc_binding_roles[] = {
  { "GtkWidget", "binding", .check = check_binding, .trace = trace_bindings,
    .used_with = "GtkExpression" },
  { NULL },
};
