#include "leaks/finder/causes.h"

#include <string.h>

#include "inspect/capture.h"
#include "inspect/holder-text.h"
#include "leaks/finder/fixes.h"

static const GcWebArc *
arc_at (const GcChain *chain, guint index)
{
  return chain->arcs->pdata[index];
}

static const char *
name_of (const GcWeb *web, const GcWebArc *arc)
{
  return gc_names_get_text (web->graph->names,
                            arc->holder != NULL ? arc->holder->name : arc->link.name);
}

/* An attribute or a field that the program has a name for. */
static gboolean
is_named (const GcWeb *web, const GcWebArc *arc)
{
  const char *name = name_of (web, arc);

  if (arc->holder != NULL)
    return arc->holder->kind == GC_HOLDER_FIELD || arc->holder->kind == GC_HOLDER_VARIABLE;
  return arc->kind == GC_ARC_PLAIN && name != NULL &&
         !(g_str_has_prefix (name, "__") && g_str_has_suffix (name, "__")) &&
         !gc_web_has_type (web, arc->from, "cell") &&
         !gc_web_has_type (web, arc->from, "functools.partial") &&
         gc_web_unwrap (web, arc->from) != gc_web_unwrap (web, arc->to) &&
         (gc_web_is_python (web, arc->from) || !g_str_equal (name, "child"));
}

/* The first that was registered or is one of a pile. Failing that, the widget is simply kept. */
static int
find_culprit (const GcWeb *web, const GcChain *chain)
{
  int item = -1, named = -1, other = -1;

  for (guint i = chain->n_own; i < chain->arcs->len; i++)
    {
      const GcWebArc *arc = arc_at (chain, i);

      if (arc->kind >= GC_ARC_PILE && (named < 0 || chain->is_cycle || i < chain->n_inner))
        return (int) i;
      if (arc->kind == GC_ARC_ITEM && item < 0 && (named < 0 || i < chain->n_inner))
        item = (int) i;
      if (named < 0 && is_named (web, arc) && (chain->is_cycle || i + 1 >= chain->n_inner))
        named = (int) i;
      if (other < 0 && gc_web_unwrap (web, arc->from) != gc_web_unwrap (web, arc->to) &&
          !gc_web_is_python (web, arc->from))
        other = (int) i;
    }
  if (item >= 0)
    return item;

  /* An object that the program has no name for is no place to keep a widget on purpose. */
  if (!chain->is_cycle && chain->end != GC_NO_HEAP_NODE && web->graph->unclaimed[chain->end] > 0 &&
      !gc_web_is_python (web, chain->end) && !chain->is_landmark_named)
    return -1;
  return named >= 0 ? named : other;
}

static GcPlace
first_place (GcPlaces *places, const GcSite *site)
{
  const GArray *list = gc_places_of_site (places, site);

  return list->len > 0 ? g_array_index (list, GcPlace, 0) : (GcPlace){ 0 };
}

/* An asynchronous method of Vala's makes its task on its own first line. */
static GcPlace
find_start (GcPlaces *places, const GcSite *site)
{
  const GArray *list = gc_places_of_site (places, site);
  GcPlace place = first_place (places, site);

  return list->len > 1 && place.file != NULL && g_str_has_suffix (place.file, ".vala")
             ? g_array_index (list, GcPlace, 1)
             : place;
}

static gboolean
is_known (GcPlace place)
{
  return place.file != NULL || place.module != NULL;
}

static GcPlace
find_taken_ref (const GcWeb *web, GcPlaces *places, guint32 node)
{
  const GArray *refs = gc_web_get_history (web, node)->refs;
  GcPlace place = { 0 };

  for (guint i = refs != NULL ? refs->len : 0; i-- > 0 && !is_known (place);)
    if (!g_array_index (refs, GcTakenRef, i).is_given)
      place = first_place (places, g_array_index (refs, GcTakenRef, i).site);
  place.is_guess = TRUE;
  return place;
}

/* A template's handlers are connected by GTK, so the function is all that is the program's. */
static GcPlace
find_definition (const GcWeb *web, GcPlaces *places, const GcChain *chain, int culprit)
{
  const GcHolder *holder = arc_at (chain, culprit)->holder;
  GcPlace place = { 0 };

  if (holder != NULL && holder->function != NULL)
    return gc_places_of_function (places, holder->function);
  for (int i = culprit;
       i >= 0 && place.file == NULL && gc_web_is_python (web, arc_at (chain, i)->to); i--)
    {
      gpointer node = gc_heap_graph_node (web->graph, arc_at (chain, i)->to)->address;
      g_autofree char *file = gc_capture_get_runtime ()->locate (node, &place.line);

      place.file = g_intern_string (file);
    }
  return place;
}

static void
describe_holder (
    GcCause *cause, const GcWeb *web, GcPlaces *places, const GcChain *chain, int culprit)
{
  static const struct
  {
    const char *kind, *verb;
  } words[] = {
    [GC_HOLDER_PARENT] = { "field", "referenced" },
    [GC_HOLDER_TOPLEVELS] = { "toplevels", NULL },
    [GC_HOLDER_HANDLER] = { "handler", "connected" },
    [GC_HOLDER_TIMEOUT] = { "timeout", "added" },
    [GC_HOLDER_IDLE] = { "idle", "added" },
    [GC_HOLDER_SOURCE] = { "source", "added" },
    [GC_HOLDER_ASYNC] = { "async", "started" },
    [GC_HOLDER_ACTION] = { "install_action", "installed" },
    [GC_HOLDER_CALLBACK] = { "callback", "passed" },
    [GC_HOLDER_BINDING] = { "binding", "bound" },
    [GC_HOLDER_EXIT] = { "atexit", "registered" },
    [GC_HOLDER_QDATA] = { "qdata", "set" },
    [GC_HOLDER_FIELD] = { "field", "referenced" },
    [GC_HOLDER_VARIABLE] = { "variable", "referenced" },
  };
  const GcWebArc *arc = arc_at (chain, culprit);
  const GcHolder *holder = arc->holder;
  GcHolderKind kind = holder != NULL ? holder->kind : GC_HOLDER_HANDLER;
  GcNote note;

  cause->kind = words[kind].kind;
  cause->verb = words[kind].verb;
  cause->is_guess = holder != NULL && holder->is_guess;
  cause->is_naming =
      kind == GC_HOLDER_FIELD || kind == GC_HOLDER_VARIABLE || kind == GC_HOLDER_QDATA;
  cause->is_callback = !cause->is_naming && kind != GC_HOLDER_TOPLEVELS;
  if (holder != NULL && holder->owner_type != 0 && cause->owner == NULL)
    cause->owner =
        g_strdup (gc_phrase_type (gc_names_get_text (web->graph->names, holder->owner_type)));

  if (holder != NULL && gc_holder_find_note (holder, web->observed, &note))
    cause->place = first_place (places, note.site);
  else if (kind == GC_HOLDER_ASYNC)
    cause->place = find_start (places, gc_web_get_history (web, arc->from)->made_at);
  else if (cause->is_naming)
    cause->place = find_taken_ref (web, places, arc->to);

  if (!is_known (cause->place) && cause->is_callback)
    {
      cause->place = find_definition (web, places, chain, culprit);
      cause->verb = "defined";
    }
}

/* The arc that gives a container its name, or NULL. */
static const GcWebArc *
find_container_name (const GcWeb *web, const GcChain *chain, int culprit)
{
  for (guint i = culprit + 1; i < chain->arcs->len; i++)
    if (is_named (web, arc_at (chain, i)))
      return arc_at (chain, i);
    else if (arc_at (chain, i)->kind == GC_ARC_CALLBACK)
      break;
  return NULL;
}

static gboolean
is_in_cache (const GcWeb *web, const GcChain *chain)
{
  for (guint i = 0; i < chain->arcs->len; i++)
    if (gc_web_has_type (web, arc_at (chain, i)->from, "functools._lru_cache_wrapper"))
      return TRUE;
  return FALSE;
}

/* Such as "dict" and "collections.OrderedDict", or a subclass that has shown a key. */
static gboolean
is_dictionary (const GcWeb *web, const GcWebArc *arc)
{
  const char *type = gc_heap_graph_type_name (web->graph, arc->from);

  return arc->link.kind == GC_LINK_KEY || g_str_has_suffix (type, "dict") ||
         g_str_has_suffix (type, "Dict");
}

static void
describe_item (
    GcCause *cause, const GcWeb *web, GcPlaces *places, const GcChain *chain, int culprit)
{
  const GcWebArc *arc = arc_at (chain, culprit), *named = find_container_name (web, chain, culprit);
  gboolean is_cache = is_in_cache (web, chain);
  g_autofree char *container =
      is_cache ? g_strdup ("a functools cache") : gc_phrase_node (web, arc->from);
  g_autofree char *place = NULL;

  /* The cache has attributes of its own. */
  for (guint i = culprit; is_cache && i + 1 < chain->arcs->len; i++)
    if (gc_web_has_type (web, arc_at (chain, i)->from, "functools._lru_cache_wrapper"))
      named = find_container_name (web, chain, (int) i);

  place = named != NULL ? gc_phrase_arc (web, places, named) : NULL;
  cause->kind = is_cache ? "cache" : is_dictionary (web, arc) ? "dictionary" : "container";
  cause->verb = "stored";
  cause->is_naming = g_str_equal (cause->kind, "dictionary") || is_cache;
  if (place == NULL)
    cause->text = g_strdup (container);
  else if (g_str_has_prefix (place, GC_GUESS_PREFIX))
    cause->text = g_strdup_printf ("%s, " GC_GUESS_PREFIX "in %s", container,
                                   place + strlen (GC_GUESS_PREFIX));
  else
    cause->text = g_strdup_printf ("%s, in %s", container, place);
  cause->name = g_strdup (named != NULL ? name_of (web, named) : NULL);
  if (arc_at (chain, 0)->holder != NULL && arc_at (chain, 0)->holder->is_guess)
    {
      cause->is_guess = TRUE;
      cause->verb = "referenced";
      cause->place = find_taken_ref (web, places, arc_at (chain, 0)->to);
    }
  cause->owner =
      named != NULL && named->from != GC_NO_HEAP_NODE ? gc_phrase_node (web, named->from) : NULL;
}

GcCause *
gc_cause_new (const GcWeb *web, GcPlaces *places, const GcLeak *leak, const GcChain *chain)
{
  GcCause *cause = g_new0 (GcCause, 1);
  int culprit = find_culprit (web, chain);
  const GcWebArc *arc = culprit >= 0 ? arc_at (chain, culprit) : NULL;

  cause->is_cycle = chain->is_cycle;
  if (arc == NULL)
    {
      guint32 end = chain->end != GC_NO_HEAP_NODE ? chain->end : leak->node;
      g_autofree char *rest = gc_phrase_unclaimed (web, end);

      cause->is_naming = gc_web_is_python (web, end);
      cause->kind = cause->is_naming ? "local" : "unexplained";
      cause->owner = gc_web_unwrap (web, end) != leak->node ? gc_phrase_node (web, end) : NULL;
      cause->text = cause->owner != NULL
                        ? g_strdup_printf ("%s, which %s %s", cause->owner,
                                           cause->is_naming ? "is held by" : "has", rest)
                        : g_steal_pointer (&rest);
      cause->verb = "referenced";
      cause->place = find_taken_ref (web, places, end);
      return cause;
    }
  if (arc->kind == GC_ARC_ITEM || arc->kind == GC_ARC_PILE)
    {
      describe_item (cause, web, places, chain, culprit);
      return cause;
    }

  cause->text = gc_phrase_arc (web, places, arc) ?: gc_phrase_node (web, arc->from);
  cause->name = g_strdup (name_of (web, arc));
  cause->owner = arc->from != GC_NO_HEAP_NODE ? gc_phrase_node (web, arc->from) : NULL;
  if (arc->holder != NULL || arc->kind == GC_ARC_CALLBACK)
    describe_holder (cause, web, places, chain, culprit);
  else
    {
      GcNodeRole role = gc_heap_graph_role (web->graph, arc->from);

      cause->kind = role == GC_NODE_MODULE   ? "global"
                    : role == GC_NODE_CLASS  ? "class_attribute"
                    : role == GC_NODE_NATIVE ? "property"
                                             : "attribute";
      cause->verb = "stored";
      cause->is_naming = TRUE;
    }
  return cause;
}

void
gc_cause_complete (
    GcCause *cause, const GcWeb *web, GcPlaces *places, const GcLeak *leak, const GcChain *chain)
{
  int culprit = find_culprit (web, chain);
  const GcWebArc *arc = culprit >= 0 ? arc_at (chain, culprit) : NULL;
  const char *type = gc_phrase_type (gc_heap_graph_type_name (web->graph, leak->node));
  GcLanguage language = web->observed->is_python ? GC_LANGUAGE_PYTHON : GC_LANGUAGE_C;

  cause->chain = gc_phrase_chain (web, places, chain);
  if (g_strcmp0 (cause->verb, "stored") == 0 && cause->name != NULL && arc != NULL)
    cause->place = gc_places_find_store (
        places, gc_web_get_history (web, leak->node)->made_at, type, cause->name,
        arc->kind != GC_ARC_PLAIN             ? GC_STORE_ITEM
        : g_str_equal (cause->kind, "global") ? GC_STORE_GLOBAL
                                              : GC_STORE_ATTRIBUTE);

  if ((arc != NULL && arc->holder != NULL && gc_is_vala_block (places, arc->holder)) ||
      (cause->place.file != NULL && g_str_has_suffix (cause->place.file, ".vala")))
    language = GC_LANGUAGE_VALA;
  else if (cause->place.file != NULL && g_str_has_suffix (cause->place.file, ".rs"))
    language = GC_LANGUAGE_RUST;
  cause->fix = gc_fix_find (cause->kind, language, cause->is_cycle);
}

char *
gc_cause_get_key (const GcCause *cause)
{
  /* A guess at a reference's line varies from widget to widget, and tells no causes apart. */
  GcPlace place = cause->place.is_guess && !g_str_equal (cause->kind, "unexplained")
                      ? (GcPlace){ 0 }
                      : cause->place;
  /* One line may make up a key for each widget. */
  const char *text =
      is_known (place) && g_str_equal (cause->kind, "qdata") ? cause->kind : cause->text;

  return g_strdup_printf ("%d %s %s:%u", cause->is_cycle, text,
                          place.file ?: place.module ?: "", place.line);
}

void
gc_cause_free (gpointer data)
{
  GcCause *cause = data;

  g_free (cause->text);
  g_free (cause->name);
  g_free (cause->owner);
  g_strfreev (cause->chain);
  g_free (cause);
}
