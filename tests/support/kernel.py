"""Debian's kernel, unpacked but not installed, and an initramfs for it."""
import contextlib
import fcntl
import lzma
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from support.product import BUILD, ROOT

CACHE = BUILD / "cache"
BOOT_MODULES = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay"]


def call(*argv, **kwargs):
    """Runs a tool of the host, which has to succeed, and returns what it printed."""
    environment = {**os.environ, "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin", "LC_ALL": "C",
                   **kwargs.pop("env", {})}
    done = subprocess.run(list(map(str, argv)), capture_output=True, text=True, errors="replace",
                          env=environment, **kwargs)
    assert done.returncode == 0, f"{argv}:\n{done.stdout[-6000:]}\n{done.stderr[-6000:]}"
    return done.stdout


@contextlib.contextmanager
def locked(name):
    """Keeps the other pytest workers away from one thing in the cache."""
    CACHE.mkdir(exist_ok=True)
    with open(CACHE / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield CACHE / name


def unpack(directory):
    shutil.rmtree(directory, ignore_errors=True)
    (directory / "usr/lib").mkdir(parents=True)
    (directory / "lib").symlink_to("usr/lib")
    wanted = re.search(r"Depends: (linux-image-\S+)",
                       call("apt-cache", "depends", "linux-image-amd64"))
    assert wanted, "apt knows no linux-image-amd64; run apt-get update"
    call("apt-get", "download", wanted[1], cwd=directory)
    package = next(directory.glob("*.deb"))
    call("sh", "-c", 'dpkg-deb --fsys-tarfile "$0" | tar -x --keep-directory-symlink '
         '--exclude="*/drivers/net" --exclude="*/kernel/sound"', package, cwd=directory)
    package.unlink()
    call("depmod", "-b", directory, next(directory.glob("lib/modules/*")).name)
    # Unpacking itself would take the emulated kernel longer than all the rest of its start.
    packed = next(directory.glob("boot/vmlinuz-*")).read_bytes()
    start = packed.find(b"\xfd7zXZ\0\0")
    (directory / "image").write_bytes(
        lzma.LZMADecompressor().decompress(packed[start:]) if start > 0 else packed)


class Kernel:
    def __init__(self):
        with locked("kernel") as self.directory:
            if not (self.directory / "image").exists():
                unpack(self.directory)
        self.image = self.directory / "image"
        self.modules = next(self.directory.glob("usr/lib/modules/*"))

    def boot_modules(self):
        lines = call("modprobe", "-d", self.directory, "-S", self.modules.name, "-C", "/dev/null",
                     "--show-depends", "-a", *BOOT_MODULES).splitlines()
        return dict.fromkeys(Path(line[7:].strip()) for line in lines if line.startswith("insmod"))

    def initramfs(self, directory, **settings):
        """Makes one in `directory`. Its init gets the settings as shell variables."""
        tree = directory / "initramfs"
        (tree / "bin").mkdir(parents=True)
        (tree / "modules").mkdir()
        shutil.copy("/bin/busybox", tree / "bin")
        shutil.copy(ROOT / "tests/vm/init.sh", tree / "init")
        (tree / "init").chmod(0o755)
        (tree / "settings").write_text("".join(f"{key}={shlex.quote(str(value))}\n"
                                               for key, value in settings.items()))
        for number, module in enumerate(self.boot_modules()):
            data = module.read_bytes()
            (tree / f"modules/{number:02}.ko").write_bytes(
                lzma.decompress(data) if module.suffix == ".xz" else data)
        call("sh", "-c", "find . | cpio -o -H newc -R 0:0 >../initramfs.cpio", cwd=tree)
        return directory / "initramfs.cpio"
