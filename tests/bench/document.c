/* A document model is built, edited and dropped, again and again. An element has a name, a link to
 * its parent and a list of children, and one in ten has a handler. Plain GObject gets weak parent
 * links, and keeps the children in a GPtrArray or, to be a list model too, in a GListStore. */
#include "peer.h"
#include "targets.h"

#define N_DOCUMENTS 5
#define N_SECTIONS 2000
#define FAN_OUT 7
#define SECTION_DEPTH 2
#define SECTION_SIZE (1 + FAN_OUT + FAN_OUT * FAN_OUT)
#define EDITS_PER_SECTION 20
#define N_NAMES 1024

typedef struct _Element Element;

struct _Element
{
  PEER_HEADER;
  PEER_FIELD (Element *, parent);
  PEER_FIELD (const char *, name);
  PEER_FIELD (gpointer, children); /* NULL in a leaf */
  gboolean is_watched;
};

#ifdef PEER_GCOBJ
PEER_DEFINE_TYPE (Element, element, PEER_OBJECT (Element, parent); PEER_STRING (Element, name);
                  PEER_OBJECT (Element, children))

static void
append_child (Element *parent, Element *child)
{
  if (parent->children == NULL)
    gc_take_field (parent, &parent->children, gc_array_new (element_get_type ()));
  gc_set_field (child, &child->parent, parent);
  gc_array_append_take (parent->children, child);
}

static Element *
get_child (Element *parent, guint position)
{
  return gc_array_get (parent->children, position);
}

static void
remove_child (Element *parent, guint position)
{
  gc_array_remove (parent->children, position);
}
#else
static gboolean uses_list_store;

static void
element_clear (Element *self)
{
  g_clear_weak_pointer (&self->parent);
  if (uses_list_store)
    g_clear_object (&self->children);
  else
    g_clear_pointer (&self->children, g_ptr_array_unref);
}

PEER_DEFINE_TYPE (Element, element, element_clear ((Element *) object); PEER_STRING (Element, name))

static void
append_child (Element *parent, Element *child)
{
  g_set_weak_pointer (&child->parent, parent);
  if (uses_list_store)
    {
      if (parent->children == NULL)
        parent->children = g_list_store_new (element_get_type ());
      g_list_store_append (parent->children, child);
      g_object_unref (child);
    }
  else
    {
      if (parent->children == NULL)
        parent->children = g_ptr_array_new_with_free_func (g_object_unref);
      g_ptr_array_add (parent->children, child);
    }
}

static Element *
get_child (Element *parent, guint position)
{
  Element *child;

  if (!uses_list_store)
    return g_ptr_array_index ((GPtrArray *) parent->children, position);
  child = g_list_model_get_item (parent->children, position);
  g_object_unref (child);
  return child;
}

static void
remove_child (Element *parent, guint position)
{
  if (uses_list_store)
    g_list_store_remove (parent->children, position);
  else
    g_ptr_array_remove_index (parent->children, position);
}
#endif

static char names[N_NAMES][24];
static guint renamed_signal;
static gsize n_elements;
static gsize n_unheard;

static void
on_renamed (Element *element, gpointer user_data)
{
  n_unheard--;
}

static Element *
build (guint depth)
{
  Element *element = element_new ();

  peer_set_string (element, name, names[n_elements % N_NAMES]);
  element->is_watched = n_elements++ % 10 == 0;
  if (element->is_watched)
    g_signal_connect (element, "renamed", G_CALLBACK (on_renamed), NULL);
  for (guint i = 0; depth > 0 && i < FAN_OUT; i++)
    append_child (element, build (depth - 1));
  return element;
}

/* Renames a leaf; one edit in ten also replaces the paragraph that it is in. */
static void
edit (Element *section)
{
  guint position = bench_random () % FAN_OUT;
  Element *leaf = get_child (get_child (section, position), bench_random () % FAN_OUT);

  peer_set_string (leaf, name, names[bench_random () % N_NAMES]);
  n_unheard += leaf->is_watched;
  g_signal_emit (leaf, renamed_signal, 0);

  if (bench_random () % 10 == 0)
    {
      remove_child (leaf->parent->parent, position);
      append_child (section, build (SECTION_DEPTH - 1));
    }
}

static gsize
count (Element *element, const Element *parent)
{
  gsize size = 1;

  bench_check (element->parent == parent && element->name[0] == 'e');
  for (guint i = 0; element->children != NULL && i < FAN_OUT; i++)
    size += count (get_child (element, i), element);
  return size;
}

static void
run (gconstpointer data)
{
  gsize n_sections = bench_scaled (N_SECTIONS) * GPOINTER_TO_SIZE (data);

#ifdef PEER_GOBJECT
  uses_list_store = bench_is_variant ("gobject-list-store");
#endif
  for (guint i = 0; i < N_NAMES; i++)
    g_snprintf (names[i], sizeof names[i], "element-%u", i);
  renamed_signal = g_signal_new ("renamed", element_get_type (), G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);

  peer_start ();
  for (guint round = 0; round < N_DOCUMENTS; round++)
    {
      Element *document = build (0);

      for (gsize i = 0; i < n_sections; i++)
        append_child (document, build (SECTION_DEPTH));
      for (gsize i = 0; i < n_sections * EDITS_PER_SECTION; i++)
        edit (get_child (document, bench_random () % n_sections));
      for (gsize i = 0; i < n_sections; i++)
        bench_check (count (get_child (document, i), document) == SECTION_SIZE);
      g_object_unref (document);
    }
  peer_finish (n_elements);
  bench_check (n_unheard == 0);
}

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    PEER_RUNS ("document", run, ONCE),
#ifdef PEER_GCOBJ
    PEER_RUNS ("document-x10", run, TENFOLD, .max_rounds = 1),
#else
    { "document/gobject-list-store", run, ONCE },
#endif
    {},
  };
  static const BenchTarget targets[] = {
    SPEED ("document", "gobject", BENCH_AT_LEAST, 4),
    SPEED ("document", "gobject-list-store", BENCH_AT_LEAST, 4),
    SCALING ("document"),
    {},
  };

  return peer_main (argc, argv, runs, targets);
}
