/* SPDX-License-Identifier: MIT */
#include "store/store.h"

#include <pthread.h>
#include <sqlite3.h>

struct store {
	sqlite3 *db;
	char *path;
	pthread_mutex_t lock;
};

static const char schema[] =
	"PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
	"CREATE TABLE IF NOT EXISTS tests (seq INTEGER PRIMARY KEY,"
	" id TEXT NOT NULL UNIQUE, serial TEXT NOT NULL, fixture TEXT NOT NULL,"
	" finished INTEGER NOT NULL, record TEXT NOT NULL);"
	"CREATE INDEX IF NOT EXISTS tests_serial ON tests (serial);";

DEFINE_AUTO(sqlite3_stmt, sqlite3_finalize)

static bool failed(const struct store *store, struct error *err)
{
	return error_set(err, "%s: %s", store->path, sqlite3_errmsg(store->db));
}

struct store *store_open(const char *state_dir, bool writer, struct error *err)
{
	AUTO(store_close) struct store *store = xcalloc(1, sizeof(*store));
	int flags = SQLITE_OPEN_READWRITE | (writer ? SQLITE_OPEN_CREATE : 0);

	pthread_mutex_init(&store->lock, NULL);
	store->path = xasprintf("%s/results.db", state_dir);
	if (sqlite3_open_v2(store->path, &store->db, flags, NULL) != SQLITE_OK ||
	    sqlite3_busy_timeout(store->db, 5000) != SQLITE_OK ||
	    (writer && sqlite3_exec(store->db, schema, NULL, NULL, NULL) != SQLITE_OK)) {
		failed(store, err);
		return NULL;
	}
	return STEAL(store);
}

void store_close(struct store *store)
{
	sqlite3_close(store->db);
	free(store->path);
	free(store);
}

/* Runs a statement with text parameters, and gives the first column of its last row. */
static bool run(struct store *store, const char *sql, const char *const *texts, int *result,
		struct error *err)
{
	AUTO(sqlite3_finalize) sqlite3_stmt *statement = NULL;

	pthread_mutex_lock(&store->lock);

	int status = sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL);

	for (int i = 0; i < sqlite3_bind_parameter_count(statement); i++)
		sqlite3_bind_text(statement, i + 1, texts[i], -1, SQLITE_STATIC);
	while (status == SQLITE_OK || status == SQLITE_ROW)
		if ((status = sqlite3_step(statement)) == SQLITE_ROW && result)
			*result = sqlite3_column_int(statement, 0);

	bool good = status == SQLITE_DONE || failed(store, err);

	pthread_mutex_unlock(&store->lock);
	return good;
}

bool store_begin(struct store *store, json_t *record, struct error *err)
{
	const char *serial = json_get_text(record, "serial");
	int earlier = 0;

	if (!run(store, "SELECT count(*) FROM tests WHERE serial = ?", &serial, &earlier, err))
		return false;
	json_object_set_new(record, "attempt", json_integer(earlier + 1));

	AUTO(free) char *line = json_to_line(record);

	return run(store, "INSERT INTO tests VALUES (NULL, ?, ?, ?, 0, ?)",
		   (const char *const[]){ json_get_text(record, "id"), serial,
					  json_get_text(record, "fixture"), line },
		   NULL, err);
}

bool store_finish(struct store *store, const json_t *record, struct error *err)
{
	AUTO(free) char *line = json_to_line(record);

	return run(store, "UPDATE tests SET finished = 1, record = ? WHERE id = ?",
		   (const char *const[]){ line, json_get_text(record, "id") }, NULL, err);
}

bool store_recover(struct store *store, const char *fixture, struct error *err)
{
	return run(store, "UPDATE tests SET finished = 1 WHERE NOT finished AND fixture = ?",
		   &fixture, NULL, err);
}

bool store_each(struct store *store, void (*visit)(void *context, const json_t *record),
		void *context, struct error *err)
{
	AUTO(sqlite3_finalize) sqlite3_stmt *statement = NULL;
	int status = sqlite3_prepare_v2(store->db,
					"SELECT record FROM tests WHERE finished ORDER BY seq", -1,
					&statement, NULL);

	while (status == SQLITE_OK || status == SQLITE_ROW) {
		if ((status = sqlite3_step(statement)) != SQLITE_ROW)
			break;

		AUTO(json_decref) json_t *record =
			json_loads((const char *)sqlite3_column_text(statement, 0), 0, NULL);

		visit(context, record);
	}
	return status == SQLITE_DONE || failed(store, err);
}
