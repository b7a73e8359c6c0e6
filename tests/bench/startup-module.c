#include "tree.h"

GObject *make_first_object (void);

GObject *
make_first_object (void)
{
  return (GObject *) node_new ();
}
