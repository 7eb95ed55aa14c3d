/* SPDX-License-Identifier: MIT */
#include "scanner/layout.h"

#include <linux/input-event-codes.h>
#include <string.h>
#include <xkbcommon/xkbcommon.h>

/* XKB numbers the keys from 8. */
#define XKB_CODE(key) ((xkb_keycode_t)(key) + 8)

DEFINE_AUTO(struct xkb_context, xkb_context_unref)
DEFINE_AUTO(struct xkb_keymap, xkb_keymap_unref)
DEFINE_AUTO(struct xkb_state, xkb_state_unref)

static void fill_level(struct layout *layout, struct xkb_keymap *keymap, int level)
{
	AUTO(xkb_state_unref) struct xkb_state *state = xkb_state_new(keymap);

	if (!state)
		abort(); /* only for lack of memory */
	xkb_state_update_key(state, XKB_CODE(KEY_NUMLOCK), XKB_KEY_DOWN);
	xkb_state_update_key(state, XKB_CODE(KEY_NUMLOCK), XKB_KEY_UP);
	if (level & LAYOUT_ALTGR)
		xkb_state_update_key(state, XKB_CODE(KEY_RIGHTALT), XKB_KEY_DOWN);
	if (level & LAYOUT_SHIFT)
		xkb_state_update_key(state, XKB_CODE(KEY_LEFTSHIFT), XKB_KEY_DOWN);
	for (int key = 0; key < LAYOUT_KEYS; key++)
		layout->symbols[key][level] = xkb_state_key_get_one_sym(state, XKB_CODE(key));
}

static void keep_quiet(struct xkb_context *context UNUSED, enum xkb_log_level level UNUSED,
		       const char *format UNUSED, va_list args UNUSED)
{
}

bool layout_load(struct layout *layout, const char *name, const char *variant, struct error *err)
{
	const struct xkb_rule_names names = { "evdev", "pc105", name, variant, "" };
	AUTO(xkb_context_unref) struct xkb_context *context =
		xkb_context_new(XKB_CONTEXT_NO_ENVIRONMENT_NAMES);

	if (!context)
		return error_set(err, "no keyboard layouts are installed (Debian: xkb-data)");
	xkb_context_set_log_fn(context, keep_quiet);

	/* A comma would make it a list of layouts, of which only the first is ever used. */
	AUTO(xkb_keymap_unref) struct xkb_keymap *keymap =
		strchr(name, ',') ? NULL : xkb_keymap_new_from_names(context, &names, 0);

	if (!keymap && variant[0])
		return error_set(err,
				 "there is no keyboard layout \"%s\" with a variant \"%s\"; "
				 "`localectl list-x11-keymap-variants` lists them",
				 name, variant);
	if (!keymap)
		return error_set(err,
				 "there is no keyboard layout \"%s\"; give one such as \"us\", "
				 "\"fr\" or \"de\" (`localectl list-x11-keymap-layouts`)",
				 name);
	for (int level = 0; level < LAYOUT_LEVELS; level++)
		fill_level(layout, keymap, level);
	return true;
}
