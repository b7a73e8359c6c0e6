/* A program's side of the protocol that driver.py describes. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

typedef struct
{
  const char *series;
  double ms;
} Sample;

static GArray *samples;
static gint64 start_ns;
static const char *current_variant;

gboolean
bench_is_variant (const char *variant)
{
  return g_str_equal (variant, current_variant);
}

guint32
bench_random (void)
{
  static guint32 state = 2463534242;

  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state;
}

static double
get_scale (void)
{
  const char *text = g_getenv ("GCOBJ_BENCH_SCALE");

  return text != NULL ? g_ascii_strtod (text, NULL) : 1;
}

gsize
bench_scaled (gsize size)
{
  return (gsize) MAX (1, (double) size * get_scale ());
}

guint
bench_scaled_depth (guint depth, guint least)
{
  return (guint) MAX (least, depth + round (log2 (get_scale ())));
}

gint64
bench_now_ns (void)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return now.tv_sec * G_GINT64_CONSTANT (1000000000) + now.tv_nsec;
}

static double
read_status_mib (const char *key)
{
  g_autofree char *status = NULL;
  const char *line;

  bench_check (g_file_get_contents ("/proc/self/status", &status, NULL, NULL));
  line = strstr (status, key);
  bench_check (line != NULL);
  return g_ascii_strtod (line + strlen (key), NULL) / 1024;
}

double
bench_resident_mib (void)
{
  return read_status_mib ("VmRSS:");
}

double
bench_stack_mib (void)
{
  return read_status_mib ("VmStk:");
}

/* gtk_init() sets the locale, and with it printf()'s decimal point. */
static void
print_number (const char *kind, const char *name, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  printf ("%s\t%s\t%s\n", kind, name, g_ascii_formatd (text, sizeof text, "%.9g", value));
}

void
bench_report (const char *metric, double value)
{
  print_number ("@metric", metric, value);
}

void
bench_start (void)
{
  start_ns = bench_now_ns ();
}

void
bench_stop (guint64 n_operations)
{
  double ns = (double) (bench_now_ns () - start_ns);

  bench_report ("time_ms", ns / 1e6);
  bench_report ("ns_each", ns / (double) n_operations);
}

void
bench_declare_series (const char *series)
{
  printf ("@series\t%s\n", series);
}

void
bench_sample (const char *series, double ms)
{
  Sample sample = { series, ms };

  if (samples == NULL)
    samples = g_array_sized_new (FALSE, FALSE, sizeof (Sample), 1 << 16);
  g_array_append_val (samples, sample);
}

gint64
bench_lap (const char *series, gint64 since_ns)
{
  gint64 now = bench_now_ns ();

  bench_sample (series, (double) (now - since_ns) / 1e6);
  return now;
}

void
bench_flush_samples (void)
{
  for (guint i = 0; samples != NULL && i < samples->len; i++)
    {
      const Sample *sample = &g_array_index (samples, Sample, i);

      print_number ("@sample", sample->series, sample->ms);
    }
  g_clear_pointer (&samples, g_array_unref);
}

static void
list (const BenchRun *runs, const BenchTarget *targets)
{
  static const char *const relations[] = { "", ">=", "<=" };

  for (const BenchRun *run = runs; run->name != NULL; run++)
    printf ("@run\t%s\t%u\t%d\n", run->name, run->max_rounds, run->trace_memory);

  for (const BenchTarget *target = targets; target != NULL && target->label != NULL; target++)
    {
      g_autofree char *fields = g_strjoin ("\t", target->label, target->numerator,
                                           target->denominator != NULL ? target->denominator : "",
                                           relations[target->relation], NULL);

      print_number ("@target", fields, target->bound);
    }
}

int
bench_main (int argc, char **argv, const BenchRun *runs, const BenchTarget *targets)
{
  if (argc < 2)
    {
      list (runs, targets);
      return 0;
    }

  for (const BenchRun *run = runs; run->name != NULL; run++)
    if (g_str_equal (run->name, argv[1]))
      {
        g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL);
        current_variant = strchr (run->name, '/') + 1;
        run->func (run->data);
        bench_report ("peak_mib", read_status_mib ("VmHWM:"));
        bench_flush_samples ();
        return 0;
      }

  g_printerr ("%s has no run named %s\n", argv[0], argv[1]);
  return 2;
}
