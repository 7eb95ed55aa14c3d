/* SPDX-License-Identifier: MIT */
#include "ctl/client.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "base/unix-socket.h"
#include "service/control.h"

FILE *client_send(const struct client_options *options, json_t *request, struct error *err)
{
	AUTO(json_decref) json_t *owned = request;
	AUTO(free) char *directory = command_state_dir(options->config, options->state, err);

	if (!directory)
		return NULL;

	AUTO(free) char *path = xasprintf("%s/" CONTROL_SOCKET, directory);
	AUTO(free) char *text = json_to_line(owned);
	AUTO(free) char *line = xasprintf("%s\n", text);
	AUTO(close) int fd = unix_connect(path, err);

	if (fd < 0) {
		error_wrap(err, err->errnum == EACCES ? "only the service's group may control it"
						      : "the service is not running");
		return NULL;
	}
	/* If this fails, the reply says why, or the connection's end does. */
	send(fd, line, strlen(line), MSG_NOSIGNAL);
	return fdopen(steal_fd(&fd), "r");
}

json_t *client_receive(FILE *stream, struct error *err)
{
	AUTO(free) char *line = NULL;
	size_t size = 0;
	json_t *message = getline(&line, &size, stream) > 0 ? json_loads(line, 0, NULL) : NULL;

	if (!message)
		error_set(err, "the service closed the connection");
	return message;
}

json_t *client_ask(const struct client_options *options, json_t *request, FILE **stream,
		   int *status)
{
	struct error err;
	AUTO(fclose) FILE *connection = client_send(options, request, &err);
	AUTO(json_decref) json_t *reply = connection ? client_receive(connection, &err) : NULL;

	if (json_is_true(json_object_get(reply, "ok"))) {
		if (stream)
			*stream = STEAL(connection);
		return STEAL(reply);
	}
	if (reply)
		error_set(&err, "%s", json_get_text(reply, "message"));
	*status = command_complain(reply ? EXIT_REFUSED : EXIT_ERROR, &err);
	return NULL;
}

int client_tell(const struct client_options *options, json_t *request)
{
	int status = EXIT_PASS;
	AUTO(json_decref) json_t *reply = client_ask(options, request, NULL, &status);

	if (reply && options->json)
		command_print_json(reply);
	else if (reply)
		puts(json_get_text(reply, "message"));
	return status;
}
