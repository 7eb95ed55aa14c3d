/* SPDX-License-Identifier: MIT */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/usb/tmc.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "common/port.h"

/* So that the station's timeout comes first. The driver takes no less than this, either. */
#define USBTMC_MARGIN_MS 100

static speed_t speed_of(long baud)
{
	static const struct {
		long baud;
		speed_t speed;
	} speeds[] = {
		{ 1200, B1200 },     { 2400, B2400 },	  { 4800, B4800 },     { 9600, B9600 },
		{ 19200, B19200 },   { 38400, B38400 },	  { 57600, B57600 },   { 115200, B115200 },
		{ 230400, B230400 }, { 460800, B460800 }, { 921600, B921600 },
	};

	for (size_t i = 0; i < COUNT_OF(speeds); i++)
		if (speeds[i].baud == baud)
			return speeds[i].speed;
	return B0;
}

int serial_format_parse(const char *text, struct serial_format *format,
			struct paneltest_error *error)
{
	char *rest;
	long baud = strtol(text, &rest, 10);

	if (speed_of(baud) == B0 || strlen(rest) < 4 || rest[0] != '/' || !strchr("78", rest[1]) ||
	    !strchr("neoNEO", rest[2]) || !strchr("12", rest[3]) ||
	    (rest[4] && strcasecmp(rest + 4, "/rtscts") != 0))
		return paneltest_fail(error,
				      "\"%s\" is no serial format; write it like 9600/8n1 or "
				      "38400/7e2/rtscts, with a standard rate from 1200 to 921600",
				      text);
	*format = (struct serial_format){ (int)baud, rest[1] - '0', (char)tolower(rest[2]),
					  rest[3] - '0', rest[4] != '\0' };
	return 0;
}

static int give_up(struct port *port, const char *verb, const char *what,
		   struct paneltest_error *error)
{
	paneltest_fail(error, "cannot %s %s: %s", verb, what,
		       errno == EWOULDBLOCK ? "another program is using it" : strerror(errno));
	port_close(port);
	return -1;
}

static int open_device(struct port *port, const char *path, struct paneltest_error *error)
{
	port_close(port);

	/* Without blocking, or a serial port would wait for a carrier. */
	int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return give_up(port, "open", path, error);
	port_adopt(port, fd);
	if (flock(fd, LOCK_EX | LOCK_NB) < 0 || fcntl(fd, F_SETFL, 0) < 0)
		return give_up(port, "use", path, error);
	return 0;
}

int port_open_serial(struct port *port, const char *path, const struct serial_format *format,
		     struct paneltest_error *error)
{
	struct termios mode;

	if (open_device(port, path, error) < 0)
		return -1;
	if (tcgetattr(port->fd, &mode) < 0)
		return give_up(port, "set up the serial port", path, error);
	cfmakeraw(&mode);
	cfsetspeed(&mode, speed_of(format->baud));
	mode.c_iflag &= ~(tcflag_t)IXOFF;
	mode.c_cflag &= ~(tcflag_t)(CSIZE | PARODD | CSTOPB | CRTSCTS);
	mode.c_cflag |= CLOCAL | CREAD | (format->data_bits == 7 ? CS7 : CS8) |
			(format->parity != 'n' ? PARENB : 0) |
			(format->parity == 'o' ? PARODD : 0) |
			(format->stop_bits == 2 ? CSTOPB : 0) | (format->rts_cts ? CRTSCTS : 0);
	/* A byte with a parity error arrives as a zero, and so spoils its line. */
	mode.c_iflag = (mode.c_iflag & ~(tcflag_t)IGNPAR) | INPCK;
	/* EINVAL is how the C library reports a port that has no parity, as a virtual one. */
	if ((tcsetattr(port->fd, TCSANOW, &mode) < 0 && errno != EINVAL) ||
	    tcflush(port->fd, TCIOFLUSH) < 0)
		return give_up(port, "set up the serial port", path, error);
	return 0;
}

int port_open_usbtmc(struct port *port, const char *path, double timeout_ms,
		     struct paneltest_error *error)
{
	uint32_t patience_ms = (uint32_t)timeout_ms + USBTMC_MARGIN_MS;

	if (open_device(port, path, error) < 0)
		return -1;
	if (ioctl(port->fd, USBTMC_IOCTL_SET_TIMEOUT, &patience_ms) < 0)
		return give_up(port, "set up the USBTMC device", path, error);
	/* Some instruments refuse this request and work all the same. */
	ioctl(port->fd, USBTMC_IOCTL_CLEAR);
	port->usbtmc = true;
	return 0;
}

static bool connect_any(struct port *port, const struct addrinfo *places)
{
	for (; places; places = places->ai_next) {
		int fd = socket(places->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);

		if (fd < 0)
			continue;
		port_adopt(port, fd);
		setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
		if (connect(fd, places->ai_addr, places->ai_addrlen) == 0)
			return true;
	}
	return false;
}

int port_open_tcp(struct port *port, const char *address, int default_port,
		  struct paneltest_error *error)
{
	bool bracketed = address[0] == '[';
	size_t length = strcspn(address + bracketed, bracketed ? "]" : ":");
	const char *colon = strchr(address + bracketed + length, ':');
	struct addrinfo *places;
	char service[16];
	char host[256];

	port_close(port);
	snprintf(host, sizeof(host), "%.*s", (int)length, address + bracketed);
	snprintf(service, sizeof(service), "%d", default_port);

	int status = getaddrinfo(host, colon ? colon + 1 : service,
				 &(struct addrinfo){ .ai_socktype = SOCK_STREAM }, &places);

	if (status != 0)
		return paneltest_fail(error, "cannot find %s: %s", address, gai_strerror(status));
	status = connect_any(port, places) ? 0 : give_up(port, "connect to", address, error);
	freeaddrinfo(places);
	return status;
}
