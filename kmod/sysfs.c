// SPDX-License-Identifier: GPL-2.0-only
/* The parameters and the counters in /sys/module/lorenz. Netlink has them too. */
#include <linux/limits.h>
#include <linux/module.h>
#include <linux/percpu.h>
#include <linux/sysfs.h>

#include "cipher/cipher.h"
#include "sysfs.h"

struct lorenz_params lorenz_params = {
	.threshold = 1024,
	.threshold16 = 8192,
	.timeout_ms = 10000,
	.queue_depth = 2 * LORENZ_NL_MAX_JOB_LANES,
};

unsigned int lorenz_threshold(u32 steps)
{
	if (steps == LZ_FULL_STEPS)
		return READ_ONCE(lorenz_params.threshold);
	return READ_ONCE(lorenz_params.threshold16);
}

static int set_positive(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 1, UINT_MAX);
}

static int set_timeout(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 1, LORENZ_NL_MAX_TIMEOUT_MS);
}

static const struct kernel_param_ops positive_ops = {
	.set = set_positive,
	.get = param_get_uint,
};

static const struct kernel_param_ops timeout_ops = {
	.set = set_timeout,
	.get = param_get_uint,
};

module_param_cb(threshold, &positive_ops, &lorenz_params.threshold, 0644);
MODULE_PARM_DESC(threshold, "Fewest waiting lanes to offload, at 3000 steps");

module_param_cb(threshold16, &positive_ops, &lorenz_params.threshold16, 0644);
MODULE_PARM_DESC(threshold16, "Fewest waiting lanes to offload, at 16 steps");

module_param_cb(timeout_ms, &timeout_ops, &lorenz_params.timeout_ms, 0644);
MODULE_PARM_DESC(timeout_ms, "Milliseconds that the helper has for a job");

module_param_cb(queue_depth, &positive_ops, &lorenz_params.queue_depth, 0644);
MODULE_PARM_DESC(
	queue_depth,
	"Queued requests past which only MAY_BACKLOG ones are admitted");

static DEFINE_PER_CPU(u64[__LORENZ_C_COUNT], counters);
static atomic_t largest_batch;

void lorenz_count(enum lorenz_nl_counter counter, u64 amount)
{
	this_cpu_add(counters[counter], amount);
}

void lorenz_count_batch(enum lorenz_nl_counter route, unsigned int lanes,
			unsigned int bytes)
{
	int largest = atomic_read(&largest_batch);

	/* Each route's LANES and BYTES follow its BATCHES. */
	lorenz_count(route, 1);
	lorenz_count(route + 1, lanes);
	lorenz_count(route + 2, bytes);

	while (largest < lanes &&
	       !atomic_try_cmpxchg(&largest_batch, &largest, lanes))
		cpu_relax();
}

u64 lorenz_counter_read(enum lorenz_nl_counter counter)
{
	u64 sum = 0;
	int cpu;

	if (counter == LORENZ_C_LARGEST_BATCH)
		return atomic_read(&largest_batch);

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu(counters, cpu)[counter]);
	return sum;
}

static const char *const counter_names[__LORENZ_C_COUNT] =
	LORENZ_NL_COUNTER_NAMES;

static struct kobject *sysfs_directory;
static struct kobj_attribute counter_files[__LORENZ_C_COUNT];
static struct attribute *file_list[__LORENZ_C_COUNT - LORENZ_FIRST_COUNTER + 1];

static const struct attribute_group sysfs_files = { .attrs = file_list };

static ssize_t counter_show(struct kobject *kobj, struct kobj_attribute *file,
			    char *buf)
{
	return sysfs_emit(buf, "%llu\n",
			  lorenz_counter_read(file - counter_files));
}

int __init lorenz_counters_init(void)
{
	int cpu, err;

	/* Forget the sections of the known-answer tests. */
	for_each_possible_cpu(cpu)
		per_cpu(counters, cpu)[LORENZ_C_FPU_SECTIONS] = 0;

	for (int i = LORENZ_FIRST_COUNTER; i <= LORENZ_C_MAX; i++) {
		sysfs_attr_init(&counter_files[i].attr);
		counter_files[i].attr.name = counter_names[i];
		counter_files[i].attr.mode = 0444;
		counter_files[i].show = counter_show;
		file_list[i - LORENZ_FIRST_COUNTER] = &counter_files[i].attr;
	}

	sysfs_directory = kobject_create_and_add("counters",
						 &THIS_MODULE->mkobj.kobj);
	if (!sysfs_directory)
		return -ENOMEM;
	err = sysfs_create_group(sysfs_directory, &sysfs_files);
	if (err)
		kobject_put(sysfs_directory);
	return err;
}

void lorenz_counters_exit(void)
{
	sysfs_remove_group(sysfs_directory, &sysfs_files);
	kobject_put(sysfs_directory);
}
