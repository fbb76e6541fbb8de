#!/bin/sh
# Runs the command it is given as the only program of a bare X server: no desktop, no window manager.
set -eu

if [ "$1" = --inside ]; then
  shift
  # A crash brings the kiosk back with X still holding the screen. Only the staff PIN exits with 0.
  until "$@"; do sleep 2; done
  exit 0
fi

export XAUTHORITY="$HOME/.Xauthority"
rm -f "$XAUTHORITY"
touch "$XAUTHORITY"
echo "add :7 . $(mcookie)" | xauth -q source -
exec xinit "$0" --inside "$@" -- /usr/lib/xorg/Xorg :7 vt7 -keeptty -nolisten tcp \
  -auth "$XAUTHORITY" -config fishka-kiosk.conf -noreset
