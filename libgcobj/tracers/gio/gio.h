/* Tracers for GLib's and GIO's own types.
 *
 * Where the public interface does not show a reference, they read private structs. Each layout is
 * checked on a probe object, and a tracer reports nothing that it could not check.
 *
 * Few of them are roles, because a role is not probed while its library is on the stack, and GIO is
 * for all of an application's "activate" handler.
 */
#pragma once

#include <gio/gio.h>

#include "groups/bridge.h"
#include "probe/callers.h"
#include "probe/fields.h"
#include "probe/other-threads.h"

extern GcLibrary gc_gio_library;

void gc_gio_init (void);

/* These run the probes, which cannot wait for the pause that first needs them: they change
 * GWeakRefs and initialize classes, under locks that a thread may hold while it waits for that
 * pause to end. */
void gc_gio_register_containers (void);
void gc_gio_register_callbacks (void);

/* Before each survey. */
void gc_gio_find_settings_bindings (void);

extern const GcRole gc_settings_roles[];
