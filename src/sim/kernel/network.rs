//! Batcher's bitonic sorting network, in the form whose comparisons all put the lesser item first.
//!
//! Storing an item costs as much as comparing it. So two stages are taken at once, on four items that stay in
//! registers.

/// Returns the length that a list must have for `count` items. The places beyond them must hold the greatest
/// value.
pub fn padded(count: usize) -> usize {
    count.next_power_of_two().max(4)
}

/// Sorts the first `count` items of a padded list. `order` returns the lesser and the greater of two.
#[inline(always)]
pub fn sort<T: Copy>(items: &mut [T], count: usize, order: impl Fn(T, T) -> (T, T) + Copy) {
    for four in items[..count.next_multiple_of(4)].as_chunks_mut().0 {
        let [a, b, c, d] = *four;
        let (a, b) = order(a, b);
        let (c, d) = order(c, d);
        let (a, c) = order(a, c);
        let (b, d) = order(b, d);
        let (b, c) = order(b, c);
        *four = [a, b, c, d];
    }
    let mut size = 8;
    while size <= items.len() {
        // A run whose second half is all padding is in order already.
        let runs = (count + size / 2 - 1) / size;
        for run in items.chunks_exact_mut(size).take(runs) {
            merge(run, order);
        }
        size *= 2;
    }
}

/// Merges the two sorted halves of a run.
#[inline(always)]
fn merge<T: Copy>(run: &mut [T], order: impl Fn(T, T) -> (T, T) + Copy) {
    let [first, second, third, fourth] = quarters(run);
    for ((a, b), (c, d)) in first.iter_mut().zip(second).zip(third.iter_mut().zip(fourth).rev()) {
        let (least, greatest) = order(*a, *d);
        let (lesser, greater) = order(*b, *c);
        (*a, *b) = order(least, lesser);
        (*c, *d) = order(greater, greatest);
    }
    // No item has to leave its block any more.
    let mut size = run.len() / 4;
    while size >= 4 {
        for block in run.chunks_exact_mut(size) {
            let [first, second, third, fourth] = quarters(block);
            for ((a, b), (c, d)) in first.iter_mut().zip(second).zip(third.iter_mut().zip(fourth)) {
                let (low_a, high_a) = order(*a, *c);
                let (low_b, high_b) = order(*b, *d);
                (*a, *b) = order(low_a, low_b);
                (*c, *d) = order(high_a, high_b);
            }
        }
        size /= 4;
    }
    if size == 2 {
        for [a, b] in run.as_chunks_mut().0 {
            (*a, *b) = order(*a, *b);
        }
    }
}

#[inline(always)]
fn quarters<T>(items: &mut [T]) -> [&mut [T]; 4] {
    let length = items.len() / 4;
    let (first, rest) = items.split_at_mut(length);
    let (second, rest) = rest.split_at_mut(length);
    let (third, fourth) = rest.split_at_mut(length);
    [first, second, third, &mut fourth[..length]]
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    fn sorted(mut items: Vec<u32>) -> Vec<u32> {
        let count = items.len();
        items.resize(super::padded(count), u32::MAX);
        super::sort(&mut items, count, |a, b| (a.min(b), a.max(b)));
        items[..count].to_vec()
    }

    #[test]
    fn it_sorts_every_short_list_of_zeros_and_ones() {
        for count in 0..=12 {
            for input in 0..1u32 << count {
                assert!(
                    sorted((0..count).map(|i| input >> i & 1).collect()).is_sorted(),
                    "{count} items: {input:b}"
                );
            }
        }
    }

    #[test]
    fn it_sorts_random_lists_of_every_length() {
        let mut stream = rand_pcg::Pcg64Mcg::new(1);
        for count in 0..600 {
            let mut items: Vec<u32> = (0..count).map(|_| stream.random()).collect();
            let found = sorted(items.clone());
            items.sort_unstable();
            assert_eq!(found, items);
        }
    }
}
