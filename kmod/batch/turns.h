/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A tree in which the children of each node take turns. Only the nodes that
 * have work below them are linked, so whose turn it is can be read off the first
 * path from the top. The caller does the locking.
 */
#ifndef LORENZ_TURNS_H
#define LORENZ_TURNS_H

#include <linux/list.h>

/**
 * struct lorenz_turn - a node of the tree
 * @parent: NULL at the root; it may change only while this is not linked
 * @node: in the parent's line, or else empty
 * @line: the children that have work, the next one first
 */
struct lorenz_turn {
	struct lorenz_turn *parent;
	struct list_head node;
	struct list_head line;
};

static inline void lorenz_turn_init(struct lorenz_turn *turn,
				    struct lorenz_turn *parent)
{
	turn->parent = parent;
	INIT_LIST_HEAD(&turn->node);
	INIT_LIST_HEAD(&turn->line);
}

static inline bool lorenz_turn_linked(const struct lorenz_turn *turn)
{
	return !list_empty(&turn->node);
}

/* Puts @leaf at the back of its line, and likewise each idle node above it. */
static inline void lorenz_turn_join(struct lorenz_turn *leaf)
{
	for (; leaf->parent && !lorenz_turn_linked(leaf); leaf = leaf->parent)
		list_add_tail(&leaf->node, &leaf->parent->line);
}

/* Unlinks @leaf, and each node above it that this leaves idle. */
static inline void lorenz_turn_leave(struct lorenz_turn *leaf)
{
	for (; leaf->parent && list_empty(&leaf->line); leaf = leaf->parent)
		list_del_init(&leaf->node);
}

/* The leaf whose turn it is. There must be work below @top. */
static inline struct lorenz_turn *lorenz_turn_next(struct lorenz_turn *top)
{
	while (!list_empty(&top->line))
		top = list_first_entry(&top->line, struct lorenz_turn, node);
	return top;
}

/* Returns whether all the work below @top is below @turn too. */
static inline bool lorenz_turn_alone(const struct lorenz_turn *turn,
				     const struct lorenz_turn *top)
{
	while (turn != top && list_is_singular(&turn->parent->line))
		turn = turn->parent;
	return turn == top;
}

/* Sends @turn, and each node between it and @top, to the back of its line. */
static inline void lorenz_turn_pass(struct lorenz_turn *turn,
				    const struct lorenz_turn *top)
{
	for (; turn != top; turn = turn->parent)
		list_move_tail(&turn->node, &turn->parent->line);
}

#endif
