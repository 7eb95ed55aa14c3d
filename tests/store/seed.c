/* SPDX-License-Identifier: MIT */
/*
 * usage: seed-store STATION_FILE [COPIES] < RECORDS
 *
 * Stores lines of JSON as if they had been tested. With COPIES, it stores that many made from them
 * in turn, at PANELS_A_DAY up to now, with a retest after each one that did not pass.
 */
#include <stdio.h>
#include <systemd/sd-id128.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "station/config.h"
#include "store/moment.h"

#define PANELS_A_DAY 10000
#define BATCH 5000

static json_t *read_records(void)
{
	json_t *records = json_array();
	AUTO(free) char *line = NULL;
	size_t room = 0;

	while (getline(&line, &room, stdin) > 0)
		if (json_array_append_new(records, json_loads(line, 0, NULL)) < 0)
			abort();
	return records;
}

static json_t *copy_of(json_t *model, uint32_t panel, int64_t started_ms)
{
	json_t *copy = json_copy(model);
	sd_id128_t id;

	sd_id128_randomize(&id);
	json_object_set_new(copy, "id",
			    json_sprintf(SD_ID128_UUID_FORMAT_STR, SD_ID128_FORMAT_VAL(id)));
	/* Scattered, because serials that rise would be kind to the index. */
	json_object_set_new(copy, "serial", json_sprintf("TW0RU2077209%08X", panel * 2654435761U));
	json_object_set_new(copy, "started", moment_to_json(started_ms));
	return copy;
}

static bool add_copies(struct store *store, const json_t *models, int64_t copies, struct error *err)
{
	AUTO(json_decref) json_t *batch = json_array();
	int64_t now_ms = clock_wall_us() / 1000;
	uint32_t panel = 0;

	for (int64_t i = 0; i < copies; i++) {
		json_t *model = json_array_get(models, (size_t)i % json_array_size(models));

		json_array_append_new(
			batch,
			copy_of(model, panel, now_ms - (copies - i) * 86400000 / PANELS_A_DAY));
		panel += text_equal(json_get_text(model, "verdict"), "pass");
		if (json_array_size(batch) < BATCH && i + 1 < copies)
			continue;
		if (!store_add(store, batch, err))
			return false;
		json_array_clear(batch);
	}
	return true;
}

static bool seed(const char *station_file, const char *copies, struct error *err)
{
	AUTO(json_decref) json_t *records = read_records();
	AUTO(config_unref) struct config *config = config_load(station_file, NULL, err);
	AUTO(store_close) struct store *store =
		config && file_make_directory(config->state_dir, err)
			? store_open(config->state_dir, true, err)
			: NULL;

	if (!store)
		return false;
	store_set_policy(store, config->upkeep.min_free_mb, sinks_policy(&config->sinks), false);
	return copies && json_array_size(records) > 0
		       ? add_copies(store, records, strtoll(copies, NULL, 10), err)
		       : store_add(store, records, err);
}

int main(int argc, char **argv)
{
	struct error err = { .text = "usage: seed-store STATION_FILE [COPIES] < RECORDS" };

	if (argc >= 2 && seed(argv[1], argv[2], &err))
		return EXIT_SUCCESS;
	fprintf(stderr, "seed-store: %s\n", err.text);
	return EXIT_FAILURE;
}
