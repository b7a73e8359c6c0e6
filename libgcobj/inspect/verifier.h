/* GCOBJ_DEBUG=verify: checks the heap's invariants around every collection, and ends the program
 * with the class and field at fault. */
#pragma once

void gc_verifier_init (void);
