#!/bin/sh
# Runs `fishka` as the user of the $title, so that the service can use every file it makes.
if [ "$$(id -un)" = $service ]; then
  exec $fishka "$$@"
fi
if [ "$$(id -u)" != 0 ]; then
  echo "$service: run this with sudo" >&2
  exit 1
fi
exec /usr/sbin/runuser -u $service -- $fishka "$$@"
