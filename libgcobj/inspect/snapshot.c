#include "inspect/snapshot.h"

#include "inspect/capture.h"
#include "inspect/holder-text.h"
#include "inspect/ids.h"
#include "inspect/output.h"

/* Goes up when a reader that follows docs/leaks.md would misread the file. */
#define FORMAT_VERSION "1"

#define N_NODE_FIELDS 7

/* V8 has more types. Readers look these up by name, but some expect V8's numbers. */
enum
{
  NODE_STRING = 2,
  NODE_OBJECT = 3,
  NODE_SYNTHETIC = 9,
};

enum
{
  EDGE_ELEMENT = 1,
  EDGE_PROPERTY = 2,
  EDGE_SHORTCUT = 5,
};

/* DevTools hides the edges of the first node, so those that say why an object is a root start from
 * a second one. The objects follow. */
enum
{
  PLACE_OF_TOP,
  PLACE_OF_ROOTS,
  N_OWN_NODES
};

static const char meta[] =
    "{\"snapshot\":{\"meta\":{\n"
    "\"node_fields\":[\"type\",\"name\",\"id\",\"self_size\",\"edge_count\",\"trace_node_id\","
    "\"detachedness\"],\n"
    "\"node_types\":[[\"hidden\",\"array\",\"string\",\"object\",\"code\",\"closure\",\"regexp\","
    "\"number\",\"native\",\"synthetic\",\"concatenated string\",\"sliced string\",\"symbol\","
    "\"bigint\"],\"string\",\"number\",\"number\",\"number\",\"number\",\"number\"],\n"
    "\"edge_fields\":[\"type\",\"name_or_index\",\"to_node\"],\n"
    "\"edge_types\":[[\"context\",\"element\",\"property\",\"internal\",\"hidden\",\"shortcut\","
    "\"weak\"],\"string_or_number\",\"node\"],\n"
    "\"trace_function_info_fields\":[],\"trace_node_fields\":[],\n"
    "\"sample_fields\":[\"timestamp_us\",\"last_assigned_id\"],\n"
    "\"location_fields\":[\"object_index\",\"script_id\",\"line\",\"column\"]},\n"
    "\"gcobj_format\":" FORMAT_VERSION ",\"trace_function_count\":0";

typedef struct
{
  GcOutput *output;
  GcHeapGraph *graph;
  guint32 *ids;
  guint32 *places; /* in the file; GC_NO_HEAP_NODE for garbage, which is left out */
  guint64 n_nodes;
  guint64 n_edges;
  guint64 n_roots;
  const char *separator;

  /* The file's own table, so that it holds no name of anything that is left out. */
  GcNames *strings;
  GcText n_strings;
  GHashTable *string_of_shape;
  GHashTable *string_of_link;
  GHashTable *string_of_root;
} Writer;

typedef char *(*DescribeFunc) (const GcNames *names, guint32 number);

static char *
describe_shape (const GcNames *names, guint32 number)
{
  GcShape shape = gc_names_get_shape (names, number);
  const char *type_name = gc_names_get_text (names, shape.type_name);
  const char *label = gc_names_get_text (names, shape.label);

  if (shape.kind == GC_SHAPE_STRING && label != NULL)
    return g_strdup (label);
  return g_strjoin (" ", type_name, label, NULL);
}

static char *
describe_link (const GcNames *names, guint32 number)
{
  GcLink link = gc_names_get_link (names, number);
  const char *name = gc_names_get_text (names, link.name);

  if (name == NULL)
    return g_strdup (link.kind == GC_LINK_KEY ? "(key)" : "(reference)");
  if (link.kind == GC_LINK_SIGNAL)
    return g_strconcat ("signal ", name, NULL);
  if (link.index >= 0)
    return g_strdup_printf ("%s[%d]", name, link.index);
  return g_strdup (name);
}

static GcText
add_string (Writer *writer, const char *text)
{
  GcText string = gc_names_add_text (writer->strings, text);

  writer->n_strings = MAX (writer->n_strings, string);
  return string;
}

static GcText
string_for (Writer *writer, GHashTable *known, DescribeFunc describe, guint32 number)
{
  GcText string = GPOINTER_TO_UINT (g_hash_table_lookup (known, GUINT_TO_POINTER (number)));

  if (string == 0)
    {
      g_autofree char *text = describe (writer->graph->names, number);

      string = add_string (writer, text);
      g_hash_table_insert (known, GUINT_TO_POINTER (number), GUINT_TO_POINTER (string));
    }
  return string;
}

/* Most roots have no holder, and are named for their count alone. */
static GcText
string_for_root (Writer *writer, guint32 node)
{
  gpointer count = GINT_TO_POINTER (gc_heap_graph_node (writer->graph, node)->unexplained);
  GcText string = GPOINTER_TO_UINT (g_hash_table_lookup (writer->string_of_root, count));
  guint n_holders;

  gc_heap_graph_holders (writer->graph, node, &n_holders);
  if (string == 0 || n_holders > 0)
    {
      g_auto (GStrv) reasons = gc_root_describe (writer->graph, node, FALSE);
      g_autofree char *text = g_strjoinv ("; ", reasons);

      string = add_string (writer, text);
      if (n_holders == 0)
        g_hash_table_insert (writer->string_of_root, count, GUINT_TO_POINTER (string));
    }
  return string;
}

/* A live node can lead to garbage: to an entry of a weak map whose key is dead. */
static guint32
count_live_edges (const Writer *writer, guint32 node)
{
  guint32 n_edges;
  const GcHeapEdge *edges = gc_heap_graph_edges (writer->graph, node, &n_edges);
  guint32 n_live = 0;

  for (guint32 i = 0; i < n_edges; i++)
    n_live += writer->places[edges[i].target] != GC_NO_HEAP_NODE;
  return n_live;
}

static void
place_nodes (Writer *writer)
{
  writer->places = gc_heap_graph_find_retainers (writer->graph);
  writer->n_nodes = N_OWN_NODES;
  for (guint32 node = 0; node < writer->graph->nodes->len; node++)
    if (writer->places[node] != GC_NO_HEAP_NODE)
      {
        writer->n_edges += count_live_edges (writer, node);
        writer->n_roots += writer->places[node] == node;
        writer->places[node] = writer->n_nodes++;
      }
  writer->n_edges += 1 + writer->n_roots;
}

static void
write_row (Writer *writer, const guint64 *numbers, guint n_numbers)
{
  gc_output_write (writer->output, writer->separator);
  gc_output_write_numbers (writer->output, numbers, n_numbers);
  writer->separator = ",\n";
}

static void
write_node (Writer *writer, guint type, GcText name, guint32 id, guint32 size, guint64 n_edges)
{
  write_row (writer, (guint64[N_NODE_FIELDS]){ type, name, id, size, n_edges }, N_NODE_FIELDS);
}

static void
write_edge (Writer *writer, guint type, guint32 name_or_index, guint64 place)
{
  write_row (writer, (guint64[]){ type, name_or_index, place * N_NODE_FIELDS }, 3);
}

static void
write_nodes (Writer *writer)
{
  writer->separator = ",\n\"nodes\":[";
  write_node (writer, NODE_SYNTHETIC, 0, GC_ID_OF_TOP, 0, 1);
  write_node (writer, NODE_OBJECT, add_string (writer, "(roots)"), GC_ID_OF_ROOTS, 0,
              writer->n_roots);

  for (guint32 i = 0; i < writer->graph->nodes->len; i++)
    if (writer->places[i] != GC_NO_HEAP_NODE)
      {
        const GcHeapNode *node = gc_heap_graph_node (writer->graph, i);
        GcShape shape = gc_names_get_shape (writer->graph->names, node->shape);

        write_node (writer, shape.kind == GC_SHAPE_STRING ? NODE_STRING : NODE_OBJECT,
                    string_for (writer, writer->string_of_shape, describe_shape, node->shape),
                    writer->ids[i], node->size, count_live_edges (writer, i));
      }
}

static void
write_edges_of (Writer *writer, guint32 node)
{
  guint32 n_edges;
  const GcHeapEdge *edges = gc_heap_graph_edges (writer->graph, node, &n_edges);

  for (guint32 i = 0; i < n_edges; i++)
    {
      GcLink link = gc_names_get_link (writer->graph->names, edges[i].link);
      guint32 place = writer->places[edges[i].target];

      if (place == GC_NO_HEAP_NODE)
        continue;
      if (link.name == 0 && link.index >= 0)
        write_edge (writer, EDGE_ELEMENT, link.index, place);
      else
        write_edge (writer, EDGE_PROPERTY,
                    string_for (writer, writer->string_of_link, describe_link, edges[i].link),
                    place);
    }
}

static void
write_edges (Writer *writer)
{
  writer->separator = "],\n\"edges\":[";
  write_edge (writer, EDGE_SHORTCUT, add_string (writer, "roots"), PLACE_OF_ROOTS);

  for (guint32 node = 0; node < writer->graph->nodes->len; node++)
    if (gc_heap_graph_node (writer->graph, node)->unexplained > 0)
      write_edge (writer, EDGE_PROPERTY, string_for_root (writer, node), writer->places[node]);

  for (guint32 node = 0; node < writer->graph->nodes->len; node++)
    if (writer->places[node] != GC_NO_HEAP_NODE)
      write_edges_of (writer, node);
}

static void
write_all (Writer *writer)
{
  GcOutput *output = writer->output;

  gc_output_write (output, meta);
  gc_output_write (output, ",\"node_count\":");
  gc_output_write_numbers (output, &writer->n_nodes, 1);
  gc_output_write (output, ",\"edge_count\":");
  gc_output_write_numbers (output, &writer->n_edges, 1);
  gc_output_write (output, "}");
  write_nodes (writer);
  write_edges (writer);
  gc_output_write (output, "],\n\"trace_function_infos\":[],\"trace_tree\":[],\"samples\":[],"
                           "\"locations\":[],\n\"strings\":[\"\"");
  for (GcText string = 1; string <= writer->n_strings; string++)
    {
      gc_output_write (output, ",\n");
      gc_output_write_string (output, gc_names_get_text (writer->strings, string));
    }
  gc_output_write (output, "]}\n");
}

gboolean
gc_snapshot_write (const char *filename, gboolean with_strings, GError **error)
{
  Writer writer = { .output = gc_output_open (filename, error) };
  GcCaptureRequest request = {
    .with_string_nodes = TRUE,
    .with_contents = with_strings,
    .ids = &writer.ids,
    .with_holders = TRUE,
  };

  if (writer.output == NULL)
    return FALSE;

  writer.graph = gc_capture_graph (&request);
  writer.strings = gc_names_new ();
  writer.string_of_shape = g_hash_table_new (NULL, NULL);
  writer.string_of_link = g_hash_table_new (NULL, NULL);
  writer.string_of_root = g_hash_table_new (NULL, NULL);

  place_nodes (&writer);
  write_all (&writer);

  g_hash_table_unref (writer.string_of_root);
  g_hash_table_unref (writer.string_of_link);
  g_hash_table_unref (writer.string_of_shape);
  gc_names_unref (writer.strings);
  g_free (writer.places);
  g_free (writer.ids);
  gc_heap_graph_free (writer.graph);
  return gc_output_close (writer.output, error);
}
