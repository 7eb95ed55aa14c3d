/* SPDX-License-Identifier: MIT */
/* The curl_ functions here take the place of the library, which is not linked. */
#include "http-mes.h"

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>

#include "mes/http.h"
#include "mes/transport.h"

#define SECRET "S3cr3tT0ken"

static struct {
	long status;
	long retry_after_s;
	struct input body;
	size_t (*write)(const char *data, size_t unit, size_t size, void *context);
	void *context;
	struct curl_slist headers;
} mes;

CURL *curl_easy_init(void)
{
	return &mes;
}

void curl_easy_cleanup(CURL *curl UNUSED)
{
}

CURLcode(curl_easy_setopt)(CURL *curl UNUSED, CURLoption option, ...)
{
	va_list args;

	va_start(args, option);
	if (option == CURLOPT_WRITEFUNCTION)
		mes.write = va_arg(args, __typeof__(mes.write));
	if (option == CURLOPT_WRITEDATA)
		mes.context = va_arg(args, void *);
	va_end(args);
	return CURLE_OK;
}

CURLcode(curl_easy_getinfo)(CURL *curl UNUSED, CURLINFO info, ...)
{
	va_list args;

	va_start(args, info);
	if (info == CURLINFO_RESPONSE_CODE)
		*va_arg(args, long *) = mes.status;
	if (info == CURLINFO_RETRY_AFTER)
		*va_arg(args, curl_off_t *) = mes.retry_after_s;
	va_end(args);
	return CURLE_OK;
}

CURLcode curl_easy_perform(CURL *curl UNUSED)
{
	const char *body = (const char *)mes.body.data;
	size_t half = mes.body.size / 2;

	mes.write(body, 1, half, mes.context);
	mes.write(body + half, 1, mes.body.size - half, mes.context);
	return CURLE_OK;
}

const char *curl_easy_strerror(CURLcode code UNUSED)
{
	return "failed";
}

struct curl_slist *curl_slist_append(struct curl_slist *list UNUSED, const char *line UNUSED)
{
	return &mes.headers;
}

void curl_slist_free_all(struct curl_slist *list UNUSED)
{
}

MOCK(endpoint_secret);

char *mock_endpoint_secret(const struct endpoint *endpoint UNUSED, struct error *err UNUSED)
{
	return xstrdup(SECRET);
}

/* Only a plain yes lets a panel be tested. */
static void ask(struct http *http)
{
	const struct http_request request = { "{}", "application/json", NULL };
	struct http_reply reply;
	struct error err;

	assert(http_exchange(http, &request, &reply, &err));

	AUTO(json_decref) json_t *consent = http_consent(&reply);
	AUTO(json_decref) json_t *body =
		json_loadb((const char *)mes.body.data, mes.body.size, 0, NULL);

	assert(json_get_text(consent, "answer")[0]);
	assert_printable(json_get_text(consent, "message"));
	if (text_equal(json_get_text(consent, "answer"), "yes"))
		assert(mes.status / 100 == 2 && json_is_true(json_object_get(body, "allow")));
}

void fuzz_mes_reply(struct input *input)
{
	static const struct sink sink;
	AUTO(free) char *head = input_until(input, '\n');
	AUTO(json_decref) json_t *record = json_pack("{ss}", "id", "1");
	struct channel channel = { .sink = &sink };
	struct error err = { 0 };
	char *rest;

	if (!head)
		return;
	mes.status = labs(strtol(head, &rest, 10) % 1000);
	mes.retry_after_s = strtol(rest, NULL, 10);
	mes.body = *input;

	enum receipt receipt = transport_http.send(&channel, record, "{}", &err);

	assert((receipt == RECEIPT_TAKEN) == (mes.status >= 200 && mes.status <= 299));
	assert(receipt != RECEIPT_REJECTED || (mes.status >= 400 && mes.status <= 499));
	if (receipt != RECEIPT_TAKEN)
		assert_explained(&err);
	assert(!strstr(err.text, SECRET));
	transport_http.probe(&channel, &err);
	assert_explained(&err);
	ask(channel.connection);
	transport_http.hang_up(channel.connection);
}
