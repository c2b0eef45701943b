#!/bin/sh
# Starts a worker for Prism's PROCESS environment, which serves everything at one endpoint.
# RSMEND_BEAM names the program, unless it is on the PATH.
for argument; do
	case $argument in
	--id=*) id=${argument#*=} ;;
	--provision_endpoint=*) endpoint=${argument#*=} ;;
	esac
done
id=${id#\'} # it comes in quotes
id=${id%\'}
exec "${RSMEND_BEAM:-rsmend-beam}" --worker --id="$id" --logging_endpoint="$endpoint" --control_endpoint="$endpoint"
