#!/bin/sh
# Puts Swath Planner in this user's menu of applications. Run it again if the folder is moved.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/256x256/apps"
cp -f "$here/swath-planner.png" "$data/icons/hicolor/256x256/apps/"
{
  grep -v '^Exec=' "$here/swath-planner.desktop"
  printf 'Exec="%s/swath-planner" %%f\n' "$(printf %s "$here" | sed 's/[\\"`$]/\\\\&/g; s/%/%%/g')"
} >"$data/applications/swath-planner.desktop"
echo "Swath Planner is in the menu."
