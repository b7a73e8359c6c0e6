/* What Vala's foreach looks for. None of it is in the library: valac compiles the bodies into the
 * program. vapigen writes a body out after it has lowered it, and that is Vala again only for
 * the simplest statements: no `for`, `?:`, `&&` or struct constructor. */
namespace Gc {
    public sealed class Array : Gc.Object {
        public int size {
            [CCode (cname = "gc_array_get_length")]
            get;
        }
    }

    /* The values that are still to come, the last one first. A Gc.MapIter would not do, since
     * foreach lets go of a map that is the result of a call. */
    [CCode (cheader_filename = "glib.h", cname = "GPtrArray", free_function = "g_ptr_array_unref", has_type_id = false)]
    [Compact]
    public class ValueIterator {
        public uint len;

        [CCode (cname = "g_ptr_array_steal_index")]
        public GLib.Object steal (uint index);

        public GLib.Object? next_value () {
            if (len == 0) {
                return null;
            }
            return steal (len - 1);
        }
    }

    public sealed class Map : Gc.Object {
        public GLib.GenericArray<string> get_keys () {
            var keys = new GLib.GenericArray<string> ();
            Gc.MapIter iter = {};
            unowned string? key = null;

            iter.init (this);
            while (iter.next (out key, null)) {
                keys.add (key);
            }
            return keys;
        }

        public GLib.GenericArray<GLib.Object> get_object_keys () {
            var keys = new GLib.GenericArray<GLib.Object> ();
            Gc.MapIter iter = {};
            unowned GLib.Object? key = null;

            iter.init (this);
            while (iter.next_object (out key, null)) {
                keys.add (key);
            }
            return keys;
        }

        public Gc.ValueIterator iterator () {
            var values = new GLib.GenericArray<GLib.Object> ();
            Gc.MapIter iter = {};
            unowned GLib.Object? value = null;
            int position = (int) get_size ();

            values.length = position;
            iter.init (this);
            while (true) {
                if (position == 0) {
                    break;
                }
                if (get_key_type () == typeof (string)) {
                    iter.next (null, out value);
                } else {
                    iter.next_object (null, out value);
                }
                position = position - 1;
                values[position] = value;
            }
            return (Gc.ValueIterator) (owned) values;
        }
    }
}
