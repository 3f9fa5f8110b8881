Tree = tuple["Tree", int, "Tree"] | None


def add(tree: Tree, key: int) -> Tree:
    if tree is None:
        return (None, key, None)
    left, own, right = tree
    return (add(left, key), own, right) if key < own else (left, own, add(right, key))


def height(tree: Tree) -> int:
    return 0 if tree is None else 1 + max(height(tree[0]), height(tree[2]))


tree: Tree = None
for i in range(1, 8001):
    tree = add(tree, i * 7919 % 10007)
print(height(tree))
