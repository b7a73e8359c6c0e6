/* Runs the program, and stands in for it towards whoever started gcobj-leaks. */
#pragma once

#include "leaks/command/output.h"

/* Returns 0 and sets @status as wait() does, or returns the errno of a failed start. */
int
gc_run (GStrv command, GStrv environment, GcMailbox *mailbox, GcReportOutput *output, int *status);

/* Ends this process as @status says that the program ended. */
G_GNUC_NORETURN void gc_run_exit_like (int status);
