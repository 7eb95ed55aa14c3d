"""The fault campaign, its judge and the soak. See docs/promises.md."""
