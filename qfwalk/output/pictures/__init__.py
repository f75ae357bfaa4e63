"""Pictures. Only `options` loads without matplotlib, which is slow to import."""
