/* A splay tree of fixed size, whose entries are replaced at random. Each has a tree as its payload,
 * so nearly everything that is allocated survives the nursery and dies old. */
#include "peer.h"
#include "targets.h"

#define N_ENTRIES 8000
#define N_STEPS 1000
#define CHANGES_PER_STEP 80
#define PAYLOAD_DEPTH 5
#define N_LEAVES (1 << PAYLOAD_DEPTH)
#define TEXT_FORMAT "The leaf of the entry with key %010u"
#define TEXT_SIZE 42

typedef struct
{
  PEER_HEADER;
  PEER_FIELD (gpointer, left);
  PEER_FIELD (gpointer, right);
} Fork;

typedef struct
{
  PEER_HEADER;
  PEER_FIELD (const char *, text);
  int numbers[10];
} Leaf;

typedef struct _Entry Entry;

struct _Entry
{
  PEER_HEADER;
  PEER_FIELD (Entry *, left);
  PEER_FIELD (Entry *, right);
  PEER_FIELD (gpointer, payload);
  guint32 key;
};

PEER_DEFINE_TYPE (Fork, fork, PEER_OBJECT (Fork, left); PEER_OBJECT (Fork, right))
PEER_DEFINE_TYPE (Leaf, leaf, PEER_STRING (Leaf, text))
PEER_DEFINE_TYPE (Entry, entry, PEER_OBJECT (Entry, left); PEER_OBJECT (Entry, right);
                  PEER_OBJECT (Entry, payload))

static Entry *root;

/* Holds the two halves of the tree while it is being splayed. */
static Entry *halves;

static gpointer
payload_new (guint depth, const char *text)
{
  Fork *branch;

  if (depth == 0)
    {
      Leaf *leaf = leaf_new ();

      for (int i = 0; i < (int) G_N_ELEMENTS (leaf->numbers); i++)
        leaf->numbers[i] = i;
      peer_set_string (leaf, text, text);
      return leaf;
    }

  branch = fork_new ();
  peer_take (branch, left, payload_new (depth - 1, text));
  peer_take (branch, right, payload_new (depth - 1, text));
  return branch;
}

static gboolean
payload_is_whole (gconstpointer payload, guint depth, const char *text)
{
  const Fork *branch = payload;
  const Leaf *leaf = payload;

  if (depth == 0)
    return leaf->numbers[9] == 9 && g_str_equal (leaf->text, text);
  return payload_is_whole (branch->left, depth - 1, text) &&
         payload_is_whole (branch->right, depth - 1, text);
}

/* One step of a top-down splay toward @near, with a rotation if the step after goes there too. */
#define DESCEND(near, far, goes_on, last)                                                          \
  G_STMT_START                                                                                     \
  {                                                                                                \
    Entry *next = peer_steal (top, near);                                                          \
    if (next->near != NULL && (goes_on))                                                           \
      {                                                                                            \
        peer_take (top, near, peer_steal (next, far));                                             \
        peer_take (next, far, top);                                                                \
        top = next;                                                                                \
        next = peer_steal (top, near);                                                             \
      }                                                                                            \
    peer_take (last, near, top);                                                                   \
    (last) = top;                                                                                  \
    top = next;                                                                                    \
  }                                                                                                \
  G_STMT_END

/* Consumes @top, and returns the tree with @key, or a neighbour of it, at the top. */
static Entry *
splay (Entry *top, guint32 key)
{
  Entry *last_less = halves;
  Entry *last_greater = halves;

  for (;;)
    if (key < top->key && top->left != NULL)
      DESCEND (left, right, key < next->key, last_greater);
    else if (key > top->key && top->right != NULL)
      DESCEND (right, left, key > next->key, last_less);
    else
      break;

  peer_take (last_less, right, peer_steal (top, left));
  peer_take (last_greater, left, peer_steal (top, right));
  peer_take (top, left, peer_steal (halves, right));
  peer_take (top, right, peer_steal (halves, left));
  return top;
}

/* The generator does not repeat itself, so the key is new. */
static void
insert_random (void)
{
  Entry *entry = entry_new ();
  char text[TEXT_SIZE];

  entry->key = bench_random ();
  g_snprintf (text, sizeof text, TEXT_FORMAT, entry->key);
  peer_take (entry, payload, payload_new (PAYLOAD_DEPTH, text));

  if (root != NULL)
    {
      Entry *top = splay (root, entry->key);

      if (entry->key > top->key)
        {
          peer_take (entry, right, peer_steal (top, right));
          peer_take (top, right, NULL);
          peer_take (entry, left, top);
        }
      else
        {
          peer_take (entry, left, peer_steal (top, left));
          peer_take (top, left, NULL);
          peer_take (entry, right, top);
        }
    }
  root = entry;
}

/* Removes the entry before the root, or the root if it is the first. */
static void
remove_predecessor (void)
{
  Entry *removed;

  if (root->left == NULL)
    {
      removed = root;
      root = peer_steal (removed, right);
    }
  else
    {
      removed = splay (peer_steal (root, left), root->key);
      peer_take (root, left, peer_steal (removed, left));
    }
  peer_unref (removed);
}

static gsize
check_entries (const Entry *entry, gint64 above, gint64 below)
{
  char text[TEXT_SIZE];

  if (entry == NULL)
    return 0;
  bench_check (above < entry->key && entry->key < below);
  g_snprintf (text, sizeof text, TEXT_FORMAT, entry->key);
  bench_check (payload_is_whole (entry->payload, PAYLOAD_DEPTH, text));
  return 1 + check_entries (entry->left, above, entry->key) +
         check_entries (entry->right, entry->key, below);
}

static void
run (gconstpointer data)
{
  const gsize entry_size =
      sizeof (Entry) + (N_LEAVES - 1) * sizeof (Fork) + N_LEAVES * (sizeof (Leaf) + TEXT_SIZE);
  gsize n_entries = bench_scaled (N_ENTRIES) * GPOINTER_TO_SIZE (data);
  gsize n_steps = bench_scaled (N_STEPS) * GPOINTER_TO_SIZE (data);
  gint64 lap;

  peer_start ();
  halves = entry_new ();
  for (gsize i = 0; i < n_entries; i++)
    insert_random ();

  peer_watch ();
  lap = bench_now_ns ();
  for (gsize step = 0; step < n_steps; step++)
    {
      for (guint i = 0; i < CHANGES_PER_STEP; i++)
        {
          insert_random ();
          remove_predecessor ();
        }
      lap = bench_lap ("step", lap);
    }
  peer_unwatch ();

  bench_check (check_entries (root, -1, G_MAXINT64) == n_entries);
  peer_unref (g_steal_pointer (&root));
  peer_unref (g_steal_pointer (&halves));
  peer_finish ((n_entries + n_steps * CHANGES_PER_STEP) * 2 * N_LEAVES);
  bench_report ("live_mib", (double) (n_entries * entry_size) / (1 << 20));
}

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    PEER_RUNS ("splay", run, ONCE, .trace_memory = TRUE),
#ifdef PEER_BOEHM
    { "splay/boehm-incremental", run, ONCE },
#endif
#ifdef PEER_GCOBJ
    { "splay/gcobj-serial", run, ONCE },
    PEER_RUNS ("splay-x10", run, TENFOLD, .max_rounds = 1),
#endif
    {},
  };
  static const BenchTarget targets[] = {
    THROUGHPUT ("splay"), MARKING ("splay"), PAUSES ("splay"), {}
  };

  return peer_main (argc, argv, runs, targets);
}
