"""GcObj.connect_weak(), without GTK."""
import gc
import weakref

import support
from gi.repository import GcObj, Gio, GObject

GcObj.watch_wrappers()


class Emitter(GObject.Object):
    asked = GObject.Signal(return_type=int, arg_types=(int,))


class Listener:
    def on_asked(self, emitter, number, *data):
        return number + len(data)


class ObjectListener(GObject.Object, Listener):
    pass


class ConnectWeak(support.TestCase):
    def test_it_hears_until_its_receiver_goes(self):
        for cls in Listener, ObjectListener:
            with self.subTest(cls.__name__):
                emitter, listener = Emitter(), cls()
                handler_id = GcObj.connect_weak(emitter, "asked", listener.on_asked, "a", "b")
                GcObj.collect()
                self.assertEqual(emitter.emit("asked", 5), 7)
                del listener
                self.assertFalse(emitter.handler_is_connected(handler_id))

    def test_a_receiver_that_only_c_holds(self):
        emitter, store = Emitter(), Gio.ListStore()
        store.append(ObjectListener())
        handler_id = GcObj.connect_weak(emitter, "asked", store[0].on_asked)
        GcObj.collect()
        self.assertEqual(emitter.emit("asked", 5), 5)
        store.remove_all()
        self.assertFalse(emitter.handler_is_connected(handler_id))

    def test_a_receiver_in_a_cycle(self):
        for collect in gc.collect, GcObj.collect:
            emitter, listener = Emitter(), ObjectListener()
            listener.myself = listener
            handler_id = GcObj.connect_weak(emitter, "asked", listener.on_asked)
            del listener
            collect()
            self.assertFalse(emitter.handler_is_connected(handler_id))

    def test_user_data_that_leads_to_the_receiver(self):
        emitter, listener = Emitter(), ObjectListener()
        handler_id = GcObj.connect_weak(emitter, "asked", listener.on_asked, [listener])
        GcObj.collect()
        self.assertEqual(emitter.emit("asked", 1), 2)
        watch = listener.weak_ref()
        del listener
        self.assert_freed(watch)
        self.assertFalse(emitter.handler_is_connected(handler_id))

    def test_a_receiver_that_dies_with_its_emitter(self):
        class Both(Emitter, Listener):
            pass

        both, owner = Both(), Emitter()
        owner.listener = Listener()
        GcObj.connect_weak(both, "asked", both.on_asked)
        GcObj.connect_weak(owner, "asked", owner.listener.on_asked)
        watches = both.weak_ref(), owner.weak_ref()
        del both, owner
        self.assertEqual([watch() for watch in watches], [None, None])

    def test_an_introspected_method(self):
        cancellable, store = Gio.Cancellable(), Gio.ListStore()
        handler_id = GcObj.connect_weak(cancellable, "cancelled", store.append)
        cancellable.cancel()
        self.assertEqual(list(store), [cancellable])
        del store
        self.assertFalse(cancellable.handler_is_connected(handler_id))

    def test_nothing_is_left_of_a_handler_that_ends_first(self):
        for end in Emitter.disconnect, lambda emitter, handler_id: None:
            emitter, listener, data = Emitter(), ObjectListener(), Listener()
            end(emitter, GcObj.connect_weak(emitter, "asked", listener.on_asked, data))
            watches = emitter.weak_ref(), weakref.ref(data)
            del emitter, data
            self.assertEqual([watch() for watch in watches], [None, None])
            self.assertEqual(weakref.getweakrefs(listener), [])

    def test_emitters_that_go_at_exit_before_their_receiver(self):
        self.assert_script_prints("""
            import sys, types, gi
            gi.require_version("GcObj", "1.0")
            from gi.repository import GcObj, Gio, GObject
            GcObj.watch_wrappers()
            module = sys.modules["early"] = types.ModuleType("early")
            module.models = [Gio.ListStore() for _ in range(20)]
            sys.receiver, sys.managed = GObject.Object(), GcObj.Object()
            for model in module.models:
                GcObj.connect_weak(model, "items-changed", sys.receiver.notify, [])
            del module, model
        """, "")

    def test_misuse(self):
        class Slotted:
            __slots__ = ()

            def on_asked(self):
                pass

        listener = Listener()
        for arguments, message in [((Emitter(), "asked", lambda: None), "bound method"),
                                   ((Emitter(), "asked", print), "bound method"),
                                   ((Emitter(), "asked", Slotted().on_asked), "__weakref__"),
                                   ((Emitter(), "missing", listener.on_asked), "unknown signal"),
                                   ((listener, "asked", listener.on_asked), "needs a GObject")]:
            self.assertRaisesRegex(TypeError, message, GcObj.connect_weak, *arguments)


if __name__ == "__main__":
    support.main()
