/* SPDX-License-Identifier: MIT */
#include "fixture/ddc.h"
#include "unit.h"

/* Answers each read with a block full of the script's next letter; '-' is silence, '!' a fault. */
struct scripted_ddc {
	struct ddc ddc;
	const char *script;
};

static enum ddc_status read_block(struct ddc *ddc, size_t index UNUSED, uint8_t *block,
				  struct error *err)
{
	char next = *((struct scripted_ddc *)ddc)->script++;

	ck_assert_msg(next, "read more often than the script allows");
	memset(block, next, EDID_BLOCK_SIZE);
	error_set(err, "scripted");
	return next == '-' ? DDC_NO_ANSWER : next == '!' ? DDC_FAULT : DDC_READ;
}

static const struct {
	const char *script;
	enum ddc_status status;
} runs[] = {
	{ "aa", DDC_READ },	    { "baa", DDC_READ },       { "-aa", DDC_READ },
	{ "a-baa", DDC_READ },	    { "ababa", DDC_UNSTABLE }, { "a-a-a", DDC_UNSTABLE },
	{ "-----", DDC_NO_ANSWER }, { "a!", DDC_FAULT },
};

TEST_ROWS(two_reads_in_a_row_have_to_agree, ARRAY_SIZE(runs))
{
	struct scripted_ddc scripted = { { .read_block = read_block }, runs[_i].script };
	struct ddc_reading reading = { .blocks_max = 2 };
	struct error err;

	ck_assert_int_eq(ddc_confirm(&scripted.ddc, &reading, &err), runs[_i].status);
	ck_assert_int_eq(reading.reads, strlen(runs[_i].script));
	if (runs[_i].status == DDC_READ)
		ck_assert_int_eq(reading.edid.bytes[0], 'a');
}
END_TEST
