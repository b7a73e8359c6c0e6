/* Between the command and the processes that it observes.
 *
 * The command makes a folder and names it in the environment. Each process that loads GTK writes
 * files there, each by a rename, and then a byte to the FIFO:
 *
 *   PID.started    its name
 *   PID.N.signal   a report that a signal has asked for
 *   PID.quit       its last report. It is withdrawn if the process turns out to go on.
 */
#pragma once

#define GC_LEAKS_FOLDER_VARIABLE "GCOBJ_LEAKS_FOLDER"
#define GC_LEAKS_BELL "bell"

/* A report is a GVariant: as text, as text in colour, as JSON, and its number of leaked widgets. */
#define GC_LEAKS_REPORT_TYPE "(sssu)"

/* Goes up if a member of the JSON is removed or changes its meaning. */
#define GC_LEAKS_FORMAT 1

/* The three modules are in one folder. */
#define GC_LEAKS_PRELOAD "gcobj-leaks-preload.so"
#define GC_LEAKS_OBSERVER "gcobj-leaks-observer.so"
#define GC_LEAKS_FINDER "gcobj-leaks-finder.so"

#define GC_LEAKS_EXPORT __attribute__ ((visibility ("default")))
