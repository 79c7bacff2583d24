// A plugin that makes qemu print "instructions N" on stderr when its program ends.

#include <inttypes.h>
#include <stdio.h>

// Distributions do not ship qemu-plugin.h, so this declares the little that it needs.
struct block;
size_t qemu_plugin_tb_n_insns(const struct block *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *data);
void qemu_plugin_register_atexit_cb(uint64_t plugin, void (*)(uint64_t, void *), void *data);

int qemu_plugin_version = INTERFACE;

// With a count for each thread, no addition has to be atomic.
enum { most_threads = 256 };
static uint64_t counts[most_threads];

static void executed(unsigned thread, void *length) { counts[thread % most_threads] += (uintptr_t)length; }

static void translated(uint64_t plugin, struct block *block) {
	qemu_plugin_register_vcpu_tb_exec_cb(block, executed, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void ended(uint64_t plugin, void *data) {
	uint64_t total = 0;
	for (int thread = 0; thread < most_threads; thread++)
		total += counts[thread];
	fprintf(stderr, "instructions %" PRIu64 "\n", total);
}

int qemu_plugin_install(uint64_t plugin, const void *info, int argc, char **argv) {
	qemu_plugin_register_vcpu_tb_trans_cb(plugin, translated);
	qemu_plugin_register_atexit_cb(plugin, ended, NULL);
	return 0;
}
