#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image.
set -euo pipefail
umask 022
cd "${AUTOGRADER:-/autograder}"
home=$PWD/filo2x
mkdir -p "$home"

# Gradescope's own code needs its python3, which is too old for filo2x. That one stays as it is.
new_environment() {
    "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' && "$1" -m venv --clear "$home/env"
}
from_the_image() {
    for python in python3 python3.13 python3.12 python3.11; do
        if new_environment "$python" 2>/dev/null; then return 0; fi
    done
    return 1
}
from_uv() {
    python3 -m pip install --quiet --target "$home/uv" uv &&
        UV_PYTHON_INSTALL_DIR=$home/python "$home/uv/bin/uv" venv \
            --no-project --managed-python --python 3.12 --seed --clear "$home/env"
}
from_apt() {
    apt-get update &&
        DEBIAN_FRONTEND=noninteractive apt-get install -y python3.11 python3.11-venv &&
        new_environment /usr/bin/python3.11
}
from_the_image || from_uv || from_apt

python=$home/env/bin/python
"$python" -m pip install --no-cache-dir --requirement source/requirements.txt
packages=$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cp -R source/code/. "$packages"
"$python" -m compileall -q "$packages/filo2x" "$packages/filo2x_reference"

# The machine that grades need not have this one's processor.
export FILO2X_CACHE=$home/cache NUMBA_CPU_NAME=generic
if @@needs_core; then
    "$python" -P -c 'from filo2x.grading.runner.worker import prepare_core; prepare_core()'
fi
chmod -R a+rX "$home"
chmod go= source

# Fail now, and not for each student, if the user who runs submissions cannot start the grader.
"$python" - <<'CHECK'
import subprocess, sys
subprocess.run([sys.executable, "-P", "-c", "import filo2x.grading.runner.worker"], user="nobody", check=True)
CHECK
