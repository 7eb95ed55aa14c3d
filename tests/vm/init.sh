#!/bin/busybox sh
# shellcheck shell=dash disable=SC2154 # /settings has the variables
# The initramfs: puts a throw-away layer over the shared root, and hands over to systemd or the agent.
set -eu
/bin/busybox --install -s /bin
# shellcheck source=/dev/null
. /settings

for module in /modules/*; do
	insmod "$module"
done

share() {
	mkdir -p "$2"
	mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=262144 "$1" "$2"
}

share root /lower
mkdir /layer /new
mount -t tmpfs -o mode=755 layer /layer
mkdir /layer/upper /layer/work
mount -t overlay -o lowerdir=/lower,upperdir=/layer/upper,workdir=/layer/work root /new
share checkout "/new$checkout"
share build "/new$build"
share modules "/new/usr/lib/modules/$(uname -r)"
mount -t proc proc /new/proc
mount -t sysfs sysfs /new/sys
mount -t devtmpfs dev /new/dev
mount -t tmpfs -o mode=755 run /new/run
ip link set lo up
hostname vm

if [ "$systemd" = no ]; then
	mkdir /new/dev/pts /new/dev/shm
	mount -t devpts devpts /new/dev/pts
	ln -s /proc/self/fd /new/dev/fd
	exec switch_root /new /usr/bin/python3 -BS "$checkout/tests/vm/agent.py"
fi

# Nothing of the host's own set-up may start, and nothing may tidy /tmp, where the checkout can be.
units=/new/etc/systemd/system
rm -rf $units /new/etc/fstab /new/etc/crypttab /new/.dockerenv /new/usr/sbin/policy-rc.d \
	/new/var/log/journal /new/etc/paneltest /new/var/lib/paneltest
mkdir -p $units /new/etc/systemd/system-generators
for unit in systemd-tmpfiles-setup systemd-firstboot systemd-hwdb-update systemd-binfmt ldconfig \
	systemd-journal-catalog-update systemd-random-seed systemd-update-utmp systemd-sysctl; do
	ln -s /dev/null $units/$unit.service
done
ln -s /dev/null $units/timers.target
for generator in /new/usr/lib/systemd/system-generators/*; do
	ln -sf /dev/null /new/etc/systemd/system-generators/"${generator##*/}"
done
echo 0123456789abcdef0123456789abcdef >/new/etc/machine-id
cat >$units/agent.service <<END
[Service]
ExecStart=/usr/bin/python3 -BS "$checkout/tests/vm/agent.py"
StandardOutput=kmsg
END
exec switch_root /new /usr/lib/systemd/systemd --unit=agent.service
