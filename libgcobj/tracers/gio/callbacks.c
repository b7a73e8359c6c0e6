/* Types that own the data of callbacks. That data is known to be an object, and to be owned, when
 * its destroy function is g_object_unref(). */
#include "tracers/gio/gio.h"

#include "groups/registry.h"

static void
visit_data (GcVisitor *visitor, const char *name, gpointer data, gconstpointer destroy)
{
  if (destroy == (gconstpointer) g_object_unref)
    gc_visitor_visit (visitor, name, data);
}

/* GTask. Its data and its result are each followed by their destroy function. */

static gssize data_index, result_index;

static gssize
probe_task (gboolean result)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  g_autoptr (GObject) data = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (GTask) task = NULL;
  gssize destroy;

  g_main_context_push_thread_default (context);
  task = g_task_new (NULL, NULL, NULL, NULL);
  if (result)
    g_task_return_pointer (task, g_object_ref (data), g_object_unref);
  else
    {
      g_task_set_task_data (task, g_object_ref (data), g_object_unref);
      g_task_return_boolean (task, TRUE);
    }
  while (g_main_context_iteration (context, FALSE))
    ;
  g_main_context_pop_thread_default (context);

  destroy = gc_instance_find_word (task, g_object_unref);
  return destroy > 0 && gc_instance_find_word (task, data) == destroy - 1 ? destroy - 1
                                                                          : GC_NOT_FOUND;
}

static void
trace_task (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  GTask *task = G_TASK (object);
  gpointer *words = (gpointer *) task;

  /* Whoever is going to complete it may hold no more than a pointer. */
  if (!g_task_get_completed (task))
    return;

  gc_visitor_visit (visitor, "source-object", g_task_get_source_object (task));
  gc_visitor_visit (visitor, "cancellable", g_task_get_cancellable (task));
  if (data_index > 0)
    visit_data (visitor, "task-data", words[data_index], words[data_index + 1]);
  if (result_index > 0)
    visit_data (visitor, "result", words[result_index], words[result_index + 1]);
}

/* GBindingGroup. Its source and its targets are weak. */

typedef struct
{
  GObject parent_instance;
  GMutex mutex;
  GObject *source;
  GPtrArray *bindings;
} BindingGroupLayout;

typedef struct
{
  GBindingGroup *group;
  const char *source_property;
  const char *target_property;
  GObject *target;
  GBinding *binding;
  gpointer user_data;
  GDestroyNotify destroy;
} BindingLayout;

static gboolean
probe_binding_group (void)
{
  g_autoptr (GSimpleAction) source = g_simple_action_new ("source", NULL);
  g_autoptr (GSimpleAction) target = g_simple_action_new ("target", NULL);
  GBindingGroup *group = g_binding_group_new ();
  G_GNUC_UNUSED g_autoptr (GObject) owned = G_OBJECT (group);
  const BindingGroupLayout *layout = (BindingGroupLayout *) group;
  const BindingLayout *binding;

  g_binding_group_set_source (group, source);
  g_binding_group_bind_full (group, "enabled", target, "enabled", G_BINDING_DEFAULT, NULL, NULL,
                             g_object_ref (source), g_object_unref);
  if (gc_instance_size (G_TYPE_BINDING_GROUP) != sizeof *layout ||
      layout->source != G_OBJECT (source) || layout->bindings->len != 1)
    return FALSE;

  binding = g_ptr_array_index (layout->bindings, 0);
  return binding->group == group && binding->target == G_OBJECT (target) &&
         binding->user_data == source && binding->destroy == g_object_unref;
}

static void
trace_binding_group (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  static GcLibrary gobject = { .soname = "libgobject-2.0.so.0" };
  BindingGroupLayout *group = (BindingGroupLayout *) object;

  /* Nothing references the group or the data while a transform runs. */
  if ((!gc_visitor_wants_names (visitor) && gc_library_is_midway (&gobject)) ||
      !g_mutex_trylock (&group->mutex))
    return;

  for (guint i = 0; i < group->bindings->len; i++)
    {
      const BindingLayout *binding = g_ptr_array_index (group->bindings, i);

      visit_data (visitor, binding->source_property, binding->user_data, binding->destroy);
    }
  g_mutex_unlock (&group->mutex);
}

/* GSignalGroup. Its target is weak. */

typedef struct
{
  GObject parent_instance;
  GWeakRef target;
  GRecMutex mutex;
  GPtrArray *handlers;
  GType target_type;
} SignalGroupLayout;

typedef struct
{
  GSignalGroup *group;
  gulong id;
  GClosure *closure;
  guint signal_id;
} HandlerLayout;

/* The data that @handler alone owns, or NULL. A closure has a reference from the group, one from
 * the target while it is connected, and more while it runs. */
static gpointer
get_owned_data (const HandlerLayout *handler)
{
  const GClosure *closure = handler->closure;
  const GClosureNotifyData *finalizer;

  if (closure == NULL || closure->is_invalid || closure->n_fnotifiers != 1 ||
      closure->n_guards != 0 || closure->ref_count != (handler->id != 0 ? 2 : 1))
    return NULL;

  finalizer = &closure->notifiers[0];
  return (gpointer) finalizer->notify == (gpointer) g_object_unref ? finalizer->data : NULL;
}

static gboolean
probe_signal_group (void)
{
  g_autoptr (GCancellable) target = g_cancellable_new ();
  GSignalGroup *group = g_signal_group_new (G_TYPE_CANCELLABLE);
  G_GNUC_UNUSED g_autoptr (GObject) owned = G_OBJECT (group);
  const SignalGroupLayout *layout = (SignalGroupLayout *) group;
  const HandlerLayout *handler;

  g_signal_group_connect_data (group, "cancelled", G_CALLBACK (g_cancellable_reset),
                               g_object_ref (target), (GClosureNotify) G_CALLBACK (g_object_unref),
                               G_CONNECT_DEFAULT);
  g_signal_group_set_target (group, target);
  if (gc_instance_size (G_TYPE_SIGNAL_GROUP) < sizeof *layout ||
      layout->target_type != G_TYPE_CANCELLABLE || layout->handlers->len != 1)
    return FALSE;

  handler = g_ptr_array_index (layout->handlers, 0);
  return handler->group == group &&
         handler->signal_id == g_signal_lookup ("cancelled", G_TYPE_CANCELLABLE) &&
         get_owned_data (handler) == target;
}

static void
trace_signal_group (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  SignalGroupLayout *group = (SignalGroupLayout *) object;

  if (!g_rec_mutex_trylock (&group->mutex))
    return;

  for (guint i = 0; group->handlers != NULL && i < group->handlers->len; i++)
    {
      const HandlerLayout *handler = g_ptr_array_index (group->handlers, i);
      GcEdgeInfo info = { .target = get_owned_data (handler), .role = GC_EDGE_SIGNAL };

      if (gc_visitor_wants_names (visitor))
        info.name = g_signal_name (handler->signal_id);
      gc_visitor_visit_edge (visitor, &info);
    }
  g_rec_mutex_unlock (&group->mutex);
}

void
gc_gio_register_callbacks (void)
{
  data_index = probe_task (FALSE);
  result_index = probe_task (TRUE);
  gc_registry_add_tracer (G_TYPE_TASK, trace_task, NULL, NULL);
  /* A GSignalGroup does not survive being disposed twice, and a task's dispose drops nothing. */
  gc_registry_add_teardown (G_TYPE_TASK, gc_role_leave_to_owner);
  gc_registry_add_teardown (G_TYPE_SIGNAL_GROUP, gc_role_leave_to_owner);

  if (probe_binding_group ())
    gc_registry_add_tracer (G_TYPE_BINDING_GROUP, trace_binding_group, NULL, NULL);
  if (probe_signal_group ())
    gc_registry_add_tracer (G_TYPE_SIGNAL_GROUP, trace_signal_group, NULL, NULL);
}
