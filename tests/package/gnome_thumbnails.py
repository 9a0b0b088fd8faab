"""gnome_thumbnails.py OUT FILE...: asks GNOME's own library for thumbnails, as its file manager does.

The library finds the thumbnailer by the file's MIME type, and runs it in bubblewrap with a seccomp filter. Each
picture goes to OUT/NAME.png. Prints a line for each file: made, failed or unclaimed, then its type and name.
"""

import os
import sys

import gi

gi.require_version("GnomeDesktop", "4.0")
from gi.repository import Gio, GLib, GnomeDesktop


def make_thumbnail(factory, file, mime_type, output):
    if not factory.can_thumbnail(file.get_uri(), mime_type, 0):
        return "unclaimed"
    try:
        factory.generate_thumbnail(file.get_uri(), mime_type, None).savev(output, "png", [], [])
    except GLib.Error:
        return "failed"
    return "made"


def main(out, *paths):
    factory = GnomeDesktop.DesktopThumbnailFactory.new(GnomeDesktop.DesktopThumbnailSize.NORMAL)
    for path in paths:
        file = Gio.File.new_for_path(path)
        mime_type = file.query_info("standard::content-type", 0, None).get_content_type()
        name = os.path.basename(path)
        print(make_thumbnail(factory, file, mime_type, f"{out}/{name}.png"), mime_type, name)


main(*sys.argv[1:])
