#include "leaks/command/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "leaks/escape.h"
#include "leaks/protocol.h"

struct _GcReportOutput
{
  const char *path;
  int fd;
  gboolean is_json;
  gboolean is_rewritten; /* so that a file is one JSON document at any time */
  gboolean in_colour;
  GStrv command;
  guint n_written;
  int error;
};

void
gc_complain (const char *format, ...)
{
  g_autoptr (GString) line = g_string_new ("gcobj-leaks: ");
  g_autofree char *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  gc_escape_for_terminal (line, text);
  (void) fprintf (stderr, "%s\n", line->str);
}

/* /dev/stdout may be a file that the program writes too, and must be neither cut nor rewritten. */
static int
find_stream (const char *path)
{
  struct stat file, stream;

  if (path == NULL)
    return STDERR_FILENO;
  if (g_str_equal (path, "-"))
    return STDOUT_FILENO;
  for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
    if (stat (path, &file) == 0 && fstat (fd, &stream) == 0 && file.st_dev == stream.st_dev &&
        file.st_ino == stream.st_ino)
      return fd;
  return -1;
}

GcReportOutput *
gc_report_output_open (const char *path, gboolean is_json, GStrv command, GError **error)
{
  int stream = find_stream (path);
  int fd = stream >= 0 ? stream : open (path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  const char *no_colour = g_getenv ("NO_COLOR");
  GcReportOutput *output;
  struct stat file;

  if (fd < 0)
    {
      g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (errno), "cannot write %s: %s",
                   path, g_strerror (errno));
      return NULL;
    }

  output = g_new (GcReportOutput, 1);
  *output = (GcReportOutput){
    .path = path ?: "the report",
    .fd = fd,
    .is_json = is_json,
    .is_rewritten = is_json && stream < 0 && fstat (fd, &file) == 0 && S_ISREG (file.st_mode),
    .in_colour = isatty (fd) && (no_colour == NULL || *no_colour == '\0') &&
                 g_strcmp0 (g_getenv ("TERM"), "dumb") != 0,
    .command = command,
  };
  return output;
}

static void
write_reports (GcReportOutput *output, const GcMailbox *mailbox)
{
  g_autoptr (GString) text = g_string_new (NULL);
  guint first = output->is_rewritten ? 0 : output->n_written;

  if (output->is_json)
    {
      g_string_append_printf (text, "{\"format\": %d, \"command\": [", GC_LEAKS_FORMAT);
      for (GStrv word = output->command; *word != NULL; word++)
        gc_escape_for_json (g_string_append (text, word > output->command ? ", " : ""), *word);
      g_string_append (text, "], \"reports\": [");
    }
  for (guint i = first; i < mailbox->reports->len; i++)
    {
      const char *report;

      g_variant_get_child (mailbox->reports->pdata[i], output->is_json ? 2 : output->in_colour,
                           "&s", &report);
      if (output->is_json)
        g_string_append (text, i > first ? ",\n " : "\n ");
      else if (i > 0)
        g_string_append_c (text, '\n');
      g_string_append (text, report);
    }
  if (output->is_json)
    g_string_append (text, "]}\n");
  output->n_written = mailbox->reports->len;

  /* The document only grows. */
  if (output->is_rewritten)
    lseek (output->fd, 0, SEEK_SET);
  for (gsize done = 0; done < text->len && output->error == 0;)
    {
      gssize n_bytes = write (output->fd, text->str + done, text->len - done);

      if (n_bytes >= 0)
        done += n_bytes;
      else if (errno == EAGAIN)
        g_poll (&(GPollFD){ output->fd, G_IO_OUT }, 1, -1);
      else if (errno != EINTR)
        output->error = errno;
    }
}

void
gc_report_output_update (GcReportOutput *output, const GcMailbox *mailbox)
{
  if (mailbox->reports->len > output->n_written)
    write_reports (output, mailbox);
}

gboolean
gc_report_output_close (GcReportOutput *output, const GcMailbox *mailbox)
{
  int error;

  if (mailbox->reports->len > output->n_written || output->n_written == 0)
    write_reports (output, mailbox);
  if (output->fd > STDERR_FILENO && close (output->fd) != 0)
    output->error = errno;

  error = output->error;
  if (error != 0)
    gc_complain ("cannot write %s: %s", output->path, g_strerror (error));
  g_free (output);
  return error == 0;
}
