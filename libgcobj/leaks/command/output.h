/* Where the reports go. */
#pragma once

#include "leaks/command/mailbox.h"

typedef struct _GcReportOutput GcReportOutput;

/* Standard error if @path is NULL. @command is for the JSON, and must last. */
GcReportOutput *
gc_report_output_open (const char *path, gboolean is_json, GStrv command, GError **error);

/* Writes the reports that are new. */
void gc_report_output_update (GcReportOutput *output, const GcMailbox *mailbox);

/* Writes the rest, and frees @output. Returns FALSE, with a message, if anything was lost. */
gboolean gc_report_output_close (GcReportOutput *output, const GcMailbox *mailbox);

/* A line on standard error. */
G_GNUC_PRINTF (1, 2) void gc_complain (const char *format, ...);
