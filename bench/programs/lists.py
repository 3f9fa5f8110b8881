def insertion_sort(items: list[int]) -> list[int]:
    for i in range(1, len(items)):
        item, j = items[i], i
        while j > 0 and items[j - 1] > item:
            items[j] = items[j - 1]
            j -= 1
        items[j] = item
    return items


print(insertion_sort([k * 7919 % 1009 for k in range(1, 901)])[449])
