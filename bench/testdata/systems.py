"""systems.py write|read SYSTEM K M

In the current directory, "write" has a storage system turn the file "input" into the
shard files 0, 1 and so on. "read" has it check them, and fails if it is not content.
"""

import ctypes
import io
import os
import subprocess
import sys
import types

action, system, k, m = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
names = [str(i) for i in range(k + m)]


def load(name):
    with open(name, "rb") as f:
        return f.read()


def save(shards):
    for name, shard in zip(names, shards):
        with open(name, "wb") as f:
            f.write(shard)


data = load("input")


def pyeclib(backend):
    from pyeclib.ec_iface import ECDriver

    driver = ECDriver(k=k, m=m, ec_type=backend)
    if action == "write":
        return save(driver.encode(data))
    for some in names[:k], names[m:]:
        assert driver.decode([load(name) for name in some]) == data


def zfec(_):
    # Debian's zfec needs pyutil for two sums, and Debian has no pyutil.
    sys.modules["pyutil"] = types.SimpleNamespace(fileutil=None)
    sys.modules["pyutil.mathutil"] = types.SimpleNamespace(pad_size=lambda n, k: -n % k, log_ceil=lambda n, _: (n - 1).bit_length())
    from zfec import filefec

    if action == "write":
        filefec.encode_to_files(io.BytesIO(data), len(data), ".", "share", k, k + m)
        return save(load(name) for name in sorted(os.listdir()) if name.endswith(".fec"))
    for some in names[:k], names[m:]:
        out = io.BytesIO()
        filefec.decode_from_files(out, [open(name, "rb") for name in some])
        assert out.getvalue() == data


def jerasure(technique):
    lib, size = ctypes.CDLL("libJerasure.so.2"), len(data) // k // 64 * 64
    shards = [ctypes.create_string_buffer(data[i * size :][:size], size) for i in range(k)]
    shards += [ctypes.create_string_buffer(size) for _ in range(m)]
    pointers = [ctypes.addressof(shard) for shard in shards]
    inputs, outputs = (ctypes.c_void_p * k)(*pointers[:k]), (ctypes.c_void_p * m)(*pointers[k:])
    if technique == "reed_sol_r6_op":
        lib.reed_sol_r6_encode(k, 8, inputs, outputs, size)
    else:
        make = {"reed_sol_van": lib.reed_sol_vandermonde_coding_matrix, "cauchy_good": lib.cauchy_good_general_coding_matrix}
        make[technique].restype = ctypes.c_void_p
        lib.jerasure_matrix_encode(k, m, 8, ctypes.c_void_p(make[technique](k, m, 8)), inputs, outputs, size)
    if action == "write":
        return save(shard.raw for shard in shards)
    assert [load(name) for name in names] == [shard.raw for shard in shards]


def snapraid(_):
    """Each disk holds one file, shorter than the last, and the shard is a link to it."""
    run = ["snapraid", "--test-skip-device", "--test-skip-self", "--conf", "conf"]
    if action == "read":
        return subprocess.run(run + ["check"], check=True)
    lines, size = ["blocksize 4"], len(data) // k
    for i in range(m):
        lines += [f"{i + 1}-parity ./{k + i}" if i else f"parity ./{k}"]
    lines += [f"content ./content{i}" for i in range(m + 1)]
    save(data[i * size :][: size - 1001 * i] for i in range(k))
    for i in range(k):
        os.mkdir(f"disk{i}")
        os.link(names[i], f"disk{i}/file")
        lines += [f"data d{i} disk{i}"]
    with open("conf", "w") as f:
        f.write("\n".join(lines) + "\n")
    subprocess.run(run + ["sync"], check=True)


program, _, variant = system.partition(":")
globals()[program](variant)
