"""GStreamer. A bus's watch belongs to a main context, so it stays a root."""
from ..ownership import Ownership, returning

_PROBE_OK = 1
_BUS_PASS = 1
_FLOW_FLUSHING = -2

OWNERSHIPS = {
    "Bus.set_sync_handler": Ownership(stand_in=returning(_BUS_PASS)),
    "Pad.add_probe": Ownership(stand_in=returning(_PROBE_OK)),
    "Pad.set_activate_function_full": Ownership(),
    "Pad.set_activatemode_function_full": Ownership(stand_in=returning(True)),
    "Pad.set_chain_function_full": Ownership(stand_in=returning(_FLOW_FLUSHING)),
    "Pad.set_chain_list_function_full": Ownership(stand_in=returning(_FLOW_FLUSHING)),
    "Pad.set_event_full_function_full": Ownership(stand_in=returning(_FLOW_FLUSHING)),
    "Pad.set_event_function_full": Ownership(),
    "Pad.set_link_function_full": Ownership(),
    "Pad.set_query_function_full": Ownership(),
    "Pad.set_unlink_function_full": Ownership(stand_in=returning(None)),
}
