#include "inspect/output.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <unistd.h>

struct _GcOutput
{
  char *filename;
  char *temporary;
  int fd;
  int failure; /* the first errno */
  gsize used;
  char buffer[64 * 1024];
};

static void
set_error (GError **error, const char *filename, GIOErrorEnum code, const char *cause)
{
  g_autofree char *name = g_filename_display_name (filename);

  g_set_error (error, G_IO_ERROR, code, "Cannot write “%s”: %s", name, cause);
}

GcOutput *
gc_output_open (const char *filename, GError **error)
{
  g_autofree char *directory = g_path_get_dirname (filename);
  g_autofree char *temporary = g_build_filename (directory, ".gcobj-XXXXXX", NULL);
  GcOutput *output;
  GStatBuf status;
  int fd;

  /* The rename would put a file in the place of a device, a pipe or a link. */
  if (g_lstat (filename, &status) == 0 && !S_ISREG (status.st_mode))
    {
      set_error (error, filename, G_IO_ERROR_NOT_REGULAR_FILE, "Not a regular file");
      return NULL;
    }

  fd = g_mkstemp_full (temporary, O_WRONLY | O_CLOEXEC, 0600);
  if (fd < 0)
    {
      int failure = errno;

      set_error (error, filename, g_io_error_from_errno (failure), g_strerror (failure));
      return NULL;
    }

  output = g_new0 (GcOutput, 1);
  output->filename = g_strdup (filename);
  output->temporary = g_steal_pointer (&temporary);
  output->fd = fd;
  return output;
}

static void
flush (GcOutput *output)
{
  for (gsize done = 0; done < output->used && output->failure == 0;)
    {
      gssize written = write (output->fd, output->buffer + done, output->used - done);

      if (written >= 0)
        done += written;
      else if (errno != EINTR)
        output->failure = errno;
    }
  output->used = 0;
}

static inline void
put (GcOutput *output, char c)
{
  if (output->used == sizeof output->buffer)
    flush (output);
  output->buffer[output->used++] = c;
}

void
gc_output_write (GcOutput *output, const char *text)
{
  while (*text != '\0')
    put (output, *text++);
}

void
gc_output_write_numbers (GcOutput *output, const guint64 *numbers, guint n_numbers)
{
  for (guint i = 0; i < n_numbers; i++)
    {
      char digits[20];
      guint n_digits = 0;

      for (guint64 rest = numbers[i]; rest > 0 || n_digits == 0; rest /= 10)
        digits[n_digits++] = (char) ('0' + rest % 10);
      if (i > 0)
        put (output, ',');
      while (n_digits > 0)
        put (output, digits[--n_digits]);
    }
}

static void
put_escape (GcOutput *output, guint unit)
{
  char escape[sizeof "\\u0000"];

  g_snprintf (escape, sizeof escape, "\\u%04x", unit);
  gc_output_write (output, escape);
}

/* ASCII alone, as V8 writes it: a reader may then cut the file into chunks anywhere. */
void
gc_output_write_string (GcOutput *output, const char *utf8)
{
  put (output, '"');
  for (; *utf8 != '\0'; utf8 = g_utf8_next_char (utf8))
    {
      gunichar c = g_utf8_get_char (utf8);

      if (c > 0xffff)
        {
          put_escape (output, 0xd800 + ((c - 0x10000) >> 10));
          put_escape (output, 0xdc00 + (c & 0x3ff));
        }
      else if (c < ' ' || c > '~' || c == '"' || c == '\\')
        put_escape (output, c);
      else
        put (output, (char) c);
    }
  put (output, '"');
}

gboolean
gc_output_close (GcOutput *output, GError **error)
{
  int failure;

  flush (output);
  failure = output->failure;
  if (close (output->fd) < 0 && failure == 0)
    failure = errno;
  if (failure == 0 && g_rename (output->temporary, output->filename) < 0)
    failure = errno;
  if (failure != 0)
    {
      g_unlink (output->temporary);
      set_error (error, output->filename, g_io_error_from_errno (failure), g_strerror (failure));
    }

  g_free (output->temporary);
  g_free (output->filename);
  g_free (output);
  return failure == 0;
}
