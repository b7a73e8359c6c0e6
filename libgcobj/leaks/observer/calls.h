/* Notes where the program takes references and gives callbacks away. */
#pragma once

#include "leaks/observations.h"

void gc_calls_observe (const GcObservations *observations);
