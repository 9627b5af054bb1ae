#!/bin/sh
# Adds the bundle in this folder to the user's application menu, with its icon and file types.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

install -Dm644 "$here/aligndesk.svg" "$data/icons/hicolor/scalable/apps/aligndesk.svg"
install -Dm644 "$here/aligndesk-mime.xml" "$data/mime/packages/aligndesk.xml"
mkdir -p "$data/applications"
# A desktop entry quotes its command, and then escapes the quoted text once more.
command=$(printf '%s' "$here/aligndesk" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/aligndesk.desktop"
    printf 'Exec="%s" %%F\n' "$command"
} >"$data/applications/aligndesk.desktop"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "AlignDesk is now in your application menu."
