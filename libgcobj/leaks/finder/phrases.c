#include "leaks/finder/phrases.h"

#include <string.h>

#include "inspect/capture.h"
#include "inspect/holder-text.h"

#define MAX_STEPS 14

static const char *
text_of (const GcWeb *web, GcText text)
{
  return gc_names_get_text (web->graph->names, text);
}

static const char *
label_of (const GcWeb *web, guint32 node)
{
  return text_of (web, gc_heap_graph_shape (web->graph, node).label);
}

/* PyGObject calls a class's type module+Class. */
const char *
gc_phrase_type (const char *gtype_name)
{
  const char *plus = strrchr (gtype_name, '+');

  return plus != NULL && plus[1] != '\0' ? plus + 1 : gtype_name;
}

char *
gc_phrase_node (const GcWeb *web, guint32 node)
{
  const char *type, *label;

  node = gc_web_unwrap (web, node);
  type = gc_heap_graph_type_name (web->graph, node);
  label = label_of (web, node);
  if (!gc_web_is_python (web, node))
    return g_strdup (gc_phrase_type (type));
  if (gc_heap_graph_role (web->graph, node) == GC_NODE_MODULE)
    return g_strdup_printf ("module %s", label ?: "?");
  if (gc_heap_graph_role (web->graph, node) == GC_NODE_CLASS)
    return g_strdup_printf ("class %s", label ?: "?");
  if (label != NULL && g_str_equal (type, "frame"))
    return g_strdup_printf ("the variables of a call to %s()", label);
  if (label != NULL)
    return g_strdup_printf ("the %s %s", g_str_equal (type, "method") ? "bound method" : type,
                            label);
  if (g_str_has_prefix (type, "functools._lru"))
    return g_strdup ("a functools cache");
  return g_ascii_islower (type[0]) ? g_strconcat ("a ", type, NULL) : g_strdup (type);
}

gboolean
gc_is_vala_block (GcPlaces *places, const GcHolder *holder)
{
  const char *name = holder->in_block ? gc_places_name_symbol (places, holder->destroy) : NULL;

  return name != NULL && g_pattern_match_simple ("block*_data_unref*", name);
}

static char *
phrase_holder (const GcWeb *web, GcPlaces *places, const GcWebArc *arc)
{
  const GcHolder *holder = arc->holder;
  const char *owner_type = text_of (web, holder->owner_type);
  g_autofree char *owner = arc->from != GC_NO_HEAP_NODE ? gc_phrase_node (web, arc->from)
                           : owner_type != NULL         ? g_strdup (gc_phrase_type (owner_type))
                                                        : NULL;
  const char *name = NULL;
  GcNote note;

  if (holder->kind == GC_HOLDER_VARIABLE)
    name = gc_places_name_symbol (places, (gpointer) holder->key);
  else if (holder->closure != NULL && gc_holder_find_note (holder, web->observed, &note))
    name = gc_places_name_symbol (places, note.callee);

  if (name != NULL && holder->kind == GC_HOLDER_VARIABLE)
    return g_strdup_printf (GC_GUESS_PREFIX "the static variable \"%s\"", name);
  if (name != NULL && holder->kind == GC_HOLDER_ASYNC)
    return g_strdup_printf ("a pending asynchronous call to %s()", name);
  if (name != NULL && holder->kind == GC_HOLDER_CALLBACK)
    return g_strdup_printf ("a callback from %s()%s%s", name, owner != NULL ? " of " : "",
                            owner ?: "");
  return gc_holder_describe (web->graph->names, holder, owner);
}

/* A template's owner holds its children past their parents, and is told like one of those. */
static gboolean
is_parent (const GcWeb *web, const GcWebArc *arc)
{
  if (arc->kind == GC_ARC_PLAIN)
    for (guint32 node = arc->to; (node = gc_web_get_parent (web, node)) != GC_NO_HEAP_NODE;)
      if (node == arc->from)
        return TRUE;
  return FALSE;
}

char *
gc_phrase_arc (const GcWeb *web, GcPlaces *places, const GcWebArc *arc)
{
  const char *name = text_of (web, arc->link.name);
  g_autofree char *owner = NULL;
  GcNodeRole role;

  if (arc->holder != NULL && !is_parent (web, arc))
    return phrase_holder (web, places, arc);
  if (gc_web_unwrap (web, arc->from) == gc_web_unwrap (web, arc->to) && arc->from != arc->to)
    return NULL;
  if (g_strcmp0 (name, "__dict__") == 0 || gc_web_has_type (web, arc->from, "cell"))
    return NULL;

  owner = gc_phrase_node (web, arc->from);
  role = gc_heap_graph_role (web->graph, arc->from);
  if (is_parent (web, arc))
    return g_strdup_printf ("%s, which it is inside", owner);
  if (gc_web_has_type (web, arc->from, "tuple"))
    return g_steal_pointer (&owner);
  if (arc->link.kind == GC_LINK_SIGNAL)
    return g_strdup_printf ("a handler for \"%s\" of %s", name ?: "?", owner);
  if (arc->link.kind == GC_LINK_KEY && name != NULL)
    return g_strdup_printf ("the entry \"%s\" of %s", name, owner);
  if (arc->kind != GC_ARC_PLAIN)
    return g_strdup_printf ("an item of %s", owner);
  if (name == NULL || g_str_equal (name, "__self__"))
    return g_steal_pointer (&owner);
  if (g_str_equal (name, "__defaults__") || g_str_equal (name, "__kwdefaults__"))
    return g_strdup_printf ("a default argument of %s", owner);
  if (!gc_web_is_python (web, arc->from))
    return g_strdup_printf ("the \"%s\" of %s", name, owner);
  return g_strdup_printf ("the %s \"%s\" of %s",
                          role == GC_NODE_MODULE  ? "global"
                          : role == GC_NODE_CLASS ? "class attribute"
                                                  : "attribute",
                          name, owner);
}

char *
gc_phrase_unclaimed (const GcWeb *web, guint32 node)
{
  if (gc_web_is_python (web, node))
    return g_strdup ("a running function, or the interpreter");
  return g_strdup ("a reference that nothing explains");
}

/* @cell is the arc from the tuple of a function's closure, and @closure the one to that tuple. */
static char *
phrase_capture (const GcWeb *web, const GcWebArc *cell, const GcWebArc *closure)
{
  g_autofree char *function = gc_phrase_node (web, closure->from);
  g_autofree char *name = gc_capture_get_runtime ()->name_variable (
      gc_heap_graph_node (web->graph, closure->from)->address, cell->link.index);
  g_autofree char *valid = g_utf8_make_valid (name ?: "?", -1);

  return g_strdup_printf ("the variable \"%s\" that %s captures", valid, function);
}

static char *
phrase_step (const GcWeb *web, GcPlaces *places, const GcChain *chain, guint index)
{
  const GcWebArc *arc = chain->arcs->pdata[index];
  const GcWebArc *next = index + 1 < chain->arcs->len ? chain->arcs->pdata[index + 1] : NULL;

  if (index > 0 && g_strcmp0 (text_of (web, arc->link.name), "__closure__") == 0)
    return phrase_capture (web, chain->arcs->pdata[index - 1], arc);
  if (next != NULL && gc_web_has_type (web, arc->from, "tuple") && next->kind == GC_ARC_CALLBACK)
    return g_strdup ("the arguments for a callback");
  if (next != NULL && ((gc_web_has_type (web, arc->from, "tuple") && next->kind == GC_ARC_PLAIN) ||
                       (is_parent (web, arc) && is_parent (web, next))))
    return NULL;
  return gc_phrase_arc (web, places, arc);
}

static char *
phrase_end (const GcWeb *web, const GcChain *chain)
{
  if (chain->end == GC_NO_HEAP_NODE || chain->is_cycle || chain->is_landmark_named)
    return NULL;

  /* What keeps an emitter, which is often a singleton, is not the question. */
  if (chain->arcs->len > 0 &&
      ((GcWebArc *) chain->arcs->pdata[chain->arcs->len - 1])->kind == GC_ARC_CALLBACK)
    return NULL;
  return gc_phrase_unclaimed (web, chain->end);
}

GStrv
gc_phrase_chain (const GcWeb *web, GcPlaces *places, const GcChain *chain)
{
  GPtrArray *steps = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  gboolean is_complete = FALSE;
  char *step;

  for (guint i = 0; i < chain->arcs->len && !is_complete; i++)
    {
      const GcHolder *holder = ((GcWebArc *) chain->arcs->pdata[i])->holder;

      if (holder != NULL && holder->in_block)
        g_ptr_array_add (steps,
                         g_strdup (gc_is_vala_block (places, holder)
                                       ? "a closure block, where Vala keeps what a lambda captures"
                                       : "a struct or a closure that was given as user data"));
      step = phrase_step (web, places, chain, i);
      if (step != NULL)
        g_ptr_array_add (steps, step);

      /* What GIO does to serve a call is no business of the program's. */
      is_complete = holder != NULL && holder->kind == GC_HOLDER_ASYNC;
    }
  step = is_complete ? NULL : phrase_end (web, chain);
  if (step != NULL)
    g_ptr_array_add (steps, step);

  if (steps->len > MAX_STEPS + 1)
    {
      guint n_cut = steps->len - MAX_STEPS;

      g_ptr_array_remove_range (steps, MAX_STEPS / 2, n_cut);
      g_ptr_array_insert (steps, MAX_STEPS / 2, g_strdup_printf ("%u more objects", n_cut));
    }
  return (GStrv) g_ptr_array_free (steps, FALSE);
}
