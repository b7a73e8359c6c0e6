"""Players whose callbacks are their own methods, under watch_wrappers() alone."""
import os
import threading
import time
import weakref

import gi
import support

gi.require_version("Gst", "1.0")
from gi.repository import GcObj, Gst  # noqa: E402

# In this order, Gst.init() puts the original methods back.
GcObj.watch_wrappers()
Gst.init(None)

# A tenth of a second of silence, as a WAV file.
SOUND = (b"RIFF\x44\x03\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0"
         b"data\x20\x03\0\0" + b"\x80" * 800)


class Player:
    DESCRIPTION = ("appsrc name=source ! bin.( queue name=queue ) ! "
                   "appsink name=sink sync=false drop=true max-buffers=1")

    def __init__(self, attach):
        self.called = threading.Event()
        self.pipeline = Gst.parse_launch(self.DESCRIPTION)
        attach(self)

    def part(self, name):
        return self.pipeline.get_by_name(name)

    def answer(self, result):
        def callback(*args):
            self.called.set()
            return result
        return callback

    def probe(self):
        self.part("queue").get_static_pad("src").add_probe(
            Gst.PadProbeType.BUFFER, self.answer(Gst.PadProbeReturn.OK))

    def sync_handler(self):
        self.pipeline.get_bus().set_sync_handler(self.answer(Gst.BusSyncReply.PASS))

    def sync_message(self):
        self.pipeline.get_bus().enable_sync_message_emission()
        self.pipeline.get_bus().connect("sync-message", self.answer(None))

    def sink_signal(self):
        self.part("sink").props.emit_signals = True
        self.part("sink").connect("new-sample", self.answer(Gst.FlowReturn.OK))

    def source_signal(self):
        self.part("source").connect("need-data", self.answer(None))

    def chain_function(self):
        pad = Gst.Pad.new("sink", Gst.PadDirection.SINK)
        pad.set_chain_function_full(self.answer(Gst.FlowReturn.OK))
        self.part("queue").get_static_pad("src").unlink(
            self.part("queue").get_static_pad("src").get_peer())
        self.pipeline.add_pad(pad)
        self.part("queue").get_static_pad("src").link_full(pad, Gst.PadLinkCheck.NOTHING)

    def check_callback(self):
        self.called.clear()
        self.part("source").emit("push-buffer", Gst.Buffer.new())
        self.pipeline.post_message(Gst.Message.new_application(None, Gst.Structure.new_empty("m")))
        self.called.wait()


KINDS = [Player.probe, Player.sync_handler, Player.sync_message, Player.sink_signal,
         Player.source_signal, Player.chain_function]


def count_descriptors():
    return len(os.listdir("/proc/self/fd"))


class Playbin:
    def __init__(self):
        self.samples = 0
        self.playbin = Gst.ElementFactory.make("playbin")
        sink = Gst.ElementFactory.make("appsink")
        sink.set_properties(emit_signals=True, sync=False, wait_on_eos=False)
        sink.connect("new-sample", self.on_sample)
        self.playbin.set_properties(uri="appsrc://", audio_sink=sink)
        self.playbin.connect("source-setup", self.on_source)

    def on_source(self, playbin, source):
        source.connect("need-data", self.on_need_data)

    def on_need_data(self, source, length):
        source.emit("push-buffer", Gst.Buffer.new_wrapped(SOUND))
        source.emit("end-of-stream")

    def on_sample(self, sink):
        self.samples += 1
        return Gst.FlowReturn.OK


class Players(support.TestCase):
    def assert_freed(self, *watches):
        """A bin finishes a change of state on a thread, which may hold it for a moment longer."""
        for _ in range(1000):
            GcObj.collect()
            if all(watch() is None for watch in watches):
                break
            time.sleep(0.01)
        super().assert_freed(*watches)

    def play_unreferenced(self, attach):
        player = Player(attach)
        player.pipeline.set_state(Gst.State.PLAYING)
        watch = weakref.ref(player)
        del player
        GcObj.collect()
        watch().check_callback()
        watch().pipeline.set_state(Gst.State.NULL)
        self.assert_freed(watch)

    def test_plays_on_and_is_freed_once_stopped(self):
        self.play_unreferenced(Player.probe)
        descriptors = count_descriptors()
        for attach in KINDS:
            with self.subTest(attach.__name__):
                self.play_unreferenced(attach)
        self.assertEqual(count_descriptors(), descriptors)

    def test_never_started(self):
        for attach in KINDS:
            with self.subTest(attach.__name__):
                player = Player(attach)
                player.pipeline.set_state(Gst.State.NULL)
                watch = weakref.ref(player)
                del player
                self.assert_freed(watch)

    def test_held_pipeline_keeps_its_callbacks(self):
        for attach in KINDS:
            with self.subTest(attach.__name__):
                player = Player(attach)
                pipeline, watch = player.pipeline, weakref.ref(player)
                del player
                GcObj.collect()
                pipeline.set_state(Gst.State.PLAYING)
                watch().check_callback()
                pipeline.set_state(Gst.State.NULL)

    def test_watched_bus_is_a_root(self):
        player = Player(Player.probe)
        player.pipeline.get_bus().add_signal_watch()
        player.pipeline.get_bus().connect("message", player.answer(None))
        watch = weakref.ref(player)
        del player
        GcObj.collect()
        watch().pipeline.get_bus().remove_signal_watch()
        self.assert_freed(watch)

    def test_playbin(self):
        """Not playbin3, which now and then never starts from an appsrc."""
        player = Playbin()
        player.playbin.set_state(Gst.State.PLAYING)
        message = player.playbin.get_bus().timed_pop_filtered(
            Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
        self.assertEqual(message.type, Gst.MessageType.EOS)
        self.assertGreater(player.samples, 0)
        player.playbin.set_state(Gst.State.NULL)
        watch = weakref.ref(player)
        del player, message
        self.assert_freed(watch)

    def test_workers_change_state_during_collections(self):
        watches, failures = [], []

        def work(attach):
            try:
                for _ in range(support.scaled(10)):
                    player = Player(attach)
                    watches.append(weakref.ref(player))
                    player.pipeline.set_state(Gst.State.PLAYING)
                    player.check_callback()
                    player.pipeline.set_state(Gst.State.NULL)
            except Exception as error:
                failures.append(error)

        workers = [threading.Thread(target=work, args=(attach,)) for attach in KINDS]
        for worker in workers:
            worker.start()
        while any(worker.is_alive() for worker in workers):
            GcObj.collect()
            support.spin(2)
        self.assertEqual(failures, [])
        self.assert_freed(*watches)


if __name__ == "__main__":
    support.main()
