"""An AT-SPI client. It prints each event that a screen reader would speak, and obeys lines on its input."""

import sys
import pyatspi
from gi.repository import GLib


def say(*words):
    print(*words, flush=True)


def find(role, name):
    is_it = lambda it: it is not None and it.getRoleName() == role and it.name == name
    return pyatspi.findDescendant(pyatspi.Registry.getDesktop(0), is_it)


def hear(event):
    source = event.source
    if event.type == "object:announcement":
        say("said", event.any_data)
    elif event.type == "object:text-caret-moved":
        text = source.queryText()
        line, start, _ = text.getStringAtOffset(event.detail1, pyatspi.TEXT_GRANULARITY_LINE)
        say("caret", repr(line[: event.detail1 - start] + "|" + line[event.detail1 - start :]))
    elif event.type == "object:text-selection-changed":
        text = source.queryText()
        say("marked", [text.getText(*text.getSelection(it)) for it in range(text.getNSelections())])
    elif event.type == "object:text-changed:insert":
        say("typed", repr(event.any_data[:20]), "in", source.name)
    elif event.detail1:
        say("focus", source.getRoleName() + ":", source.name)


def obey(*_):
    order, role, name = sys.stdin.readline().rstrip("\n").split(",")
    if order == "click":
        find(role, name).queryAction().doAction(0)
    elif order == "place":
        find(role, name).queryText().setCaretOffset(2)
    else:
        say("length", find(role, name).queryText().characterCount)
    return True


kinds = ["announcement", "text-caret-moved", "text-selection-changed", "text-changed:insert", "state-changed:focused"]
pyatspi.Registry.registerEventListener(hear, *["object:" + kind for kind in kinds])
GLib.io_add_watch(sys.stdin, GLib.PRIORITY_DEFAULT, GLib.IO_IN, obey)
say("ready")
pyatspi.Registry.start(gil=False)
