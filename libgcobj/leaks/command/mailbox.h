/* The folder that observed processes write to. See protocol.h. */
#pragma once

#include <glib.h>

typedef struct
{
  int pid;
  char *name;
  GVariant *last; /* its newest report, or NULL */
  gboolean has_quit;
} GcProcess;

typedef struct
{
  char *folder;
  int bell;
  GPtrArray *processes; /* of GcProcess */
  GPtrArray *reports;   /* of GVariant, in the order of their arrival */
} GcMailbox;

GcMailbox *gc_mailbox_new (GError **error);

/* Removes the folder. */
void gc_mailbox_free (GcMailbox *mailbox);

/* Takes what has arrived. A report on quitting may still be withdrawn, so it waits for @is_final.
 */
void gc_mailbox_read (GcMailbox *mailbox, gboolean is_final);

gboolean gc_process_is_running (const GcProcess *process);
