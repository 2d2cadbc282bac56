//! Large lists and bags, which are trees, against vectors.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::naive::{Bridge, Tree, apply, leaf};
use crate::rewrite::heap::{Features, Heap, Ref};
use crate::rewrite::{Pattern, Worker};

const STEPS: usize = 3000;
const MAX_LEN: usize = 600;

/// The term `free(iter^number(a), b)`, which sorts by its number.
fn element(bridge: &Bridge, heap: &mut Heap, number: u32) -> Ref {
    let [a, b] = ["a", "b"].map(|name| heap.apply(bridge.symbol(name), &[]));
    let tower = heap.stack(bridge.symbol("iter"), Ref::counter(number as usize + 1), a);
    heap.apply(bridge.symbol("free"), &[tower, b])
}

fn numbers(heap: &Heap, symbol: crate::rewrite::SymbolId, term: Ref) -> Vec<u32> {
    let number = |index| heap.field(heap.field(heap.element(symbol, term, index), 0), 0).count() as u32 - 1;
    (0..heap.width(symbol, term)).map(number).collect()
}

/// Changes a term and a vector alike, with collections in between.
fn follow(name: &str, change: impl Fn(&mut Heap, &mut ChaCha8Rng, Ref, &mut Vec<u32>) -> Ref) {
    let (bridge, random) = (Bridge::new(), &mut ChaCha8Rng::seed_from_u64(1));
    let (symbol, mut heap) = (bridge.symbol(name), bridge.theory().finish().unwrap().program.heap.clone());
    let (mut term, mut model, mut longest) = ([heap.layout(symbol).unit], Vec::new(), 0);
    for step in 0..STEPS {
        let added: Vec<u32> = (0..random.random_range(0..MAX_LEN / 10) >> (step % 5))
            .map(|_| random.random_range(0..900))
            .collect();
        let mut arguments: Vec<Ref> =
            added.iter().map(|&number| element(&bridge, &mut heap, number)).collect();
        let at = random.random_range(0..=added.len());
        arguments.insert(at, term[0]);
        model = [&added[..at], &model, &added[at..]].concat();
        term[0] = heap.apply(symbol, &arguments);
        longest = longest.max(model.len());
        term[0] = change(&mut heap, random, term[0], &mut model);
        heap.collect(step % 7 == 0, |collector| collector.keep(&mut term));
        assert_eq!(numbers(&heap, symbol, term[0]), model);

        let (mut packed, mut again) = (Vec::new(), Vec::new());
        heap.pack(term[0], &mut packed, usize::MAX);
        let copy = heap.unpack(&packed);
        heap.pack(copy, &mut again, usize::MAX);
        assert!(heap.equal(copy, term[0]) && heap.compare(copy, term[0]).is_eq() && packed == again);
    }
    assert!(longest > MAX_LEN / 2);
}

#[test]
fn a_list_joins_and_slices_as_a_vector_does() {
    let symbol = Bridge::new().symbol("AU");
    follow("AU", |heap, random, list, model| {
        let cut = if model.len() > MAX_LEN { model.len() / 2 } else { model.len().min(5) / 2 };
        let (from, to) = (random.random_range(0..=cut), model.len() - random.random_range(0..=cut));
        *model = model[from..to].to_vec();
        heap.slice(symbol, list, from, to)
    });
}

#[test]
fn a_list_stays_shallow_when_it_is_worked_at_both_ends() {
    let bridge = Bridge::new();
    let symbol = bridge.symbol("AU");
    follow("AU", |heap, random, mut list, model| {
        for number in 0..random.random_range(0..40) {
            let added = element(&bridge, heap, number);
            match random.random_range(0..if model.len() > MAX_LEN { 20 } else { 3 }) {
                0 => {
                    model.insert(0, number);
                    list = heap.apply(symbol, &[added, list]);
                }
                1 => {
                    model.push(number);
                    list = heap.apply(symbol, &[list, added]);
                }
                _ => {
                    let (len, dropped) = (model.len(), model.len().min(2));
                    model.drain(..dropped);
                    list = heap.slice(symbol, list, dropped, len);
                }
            }
        }
        // A balanced tree of single elements has at most 1.44 levels for each doubling.
        assert!(model.len() < 2 || f64::from(heap.levels(list) as u32) <= 1.44 * (model.len() as f64).log2());
        list
    });
}

#[test]
fn a_bag_stays_sorted_and_knows_its_repeats() {
    let symbol = Bridge::new().symbol("ACU");
    follow("ACU", |heap, random, bag, model| {
        model.sort_unstable();
        // Taking out every repeat but a few leaves those to be found wherever they fall.
        let odds = if model.len() > MAX_LEN { 2 } else { 100 };
        let goes = |&index: &usize| {
            (index > 0 && model[index - 1] == model[index]) != (random.random_range(0..odds) == 0)
        };
        let gone: Vec<usize> = (0..model.len()).filter(goes).collect();
        gone.iter().rev().for_each(|&index| _ = model.remove(index));
        let rest = heap.without(symbol, bag, &gone);
        let repeats: Vec<usize> = (1..model.len()).filter(|&at| model[at - 1] == model[at]).collect();
        assert_eq!(heap.features(symbol, rest).contains(Features::REPEAT), !repeats.is_empty());
        for at in repeats {
            assert_eq!(heap.scan(rest, at - 1, Features::REPEAT), Some(at - 1));
        }
        rest
    });
}

#[test]
fn a_bag_exchanges_elements_and_keeps_equal_ones_the_same() {
    let bridge = Bridge::new();
    let symbol = bridge.symbol("ACU");
    follow("ACU", |heap, random, bag, model| {
        model.sort_unstable();
        let odds = if model.len() > MAX_LEN { 2 } else { 30 };
        let gone: Vec<usize> = (0..model.len()).filter(|_| random.random_range(0..odds) == 0).collect();
        // Half of what goes comes back, twice.
        let added: Vec<u32> = gone.iter().step_by(4).flat_map(|&index| [model[index]; 2]).collect();
        gone.iter().rev().for_each(|&index| _ = model.remove(index));
        model.extend(&added);
        model.sort_unstable();
        let arguments: Vec<Ref> = added.iter().map(|&number| element(&bridge, heap, number)).collect();
        let bag = heap.exchange(symbol, bag, &gone, &arguments);
        for at in 1..model.len() {
            let same = heap.element(symbol, bag, at - 1) == heap.element(symbol, bag, at);
            assert_eq!(same, model[at - 1] == model[at]);
        }
        bag
    });
}

#[test]
fn the_indexes_of_a_large_bag_miss_no_match() {
    let (bridge, random) = (Bridge::new(), &mut ChaCha8Rng::seed_from_u64(2));
    let name = |number: u32| (0..number).fold(leaf("a"), |tree, _| Tree("g", vec![tree]));
    let object = |name: Tree, class| Tree("free", vec![name, leaf(class)]);
    let wanted = vec![object(leaf("X"), "b"), object(leaf("X"), "a"), leaf("Y")];
    let pattern = Pattern::new(bridge.term(&Tree("ACU", wanted)), Vec::new(), false).unwrap();
    let mut worker = Worker::new(bridge.theory().finish().unwrap());
    for _ in 0..40 {
        let class = |random: &mut ChaCha8Rng| if random.random_range(0..30) == 0 { "b" } else { "a" };
        let objects: Vec<(u32, &str)> =
            (0..random.random_range(2..400)).map(|_| (random.random_range(0..120), class(random))).collect();
        let bag = apply("ACU", objects.iter().map(|&(number, class)| object(name(number), class)).collect());
        let subject = worker.load(&bridge.term(&bag)).unwrap();
        let matches = worker.matches(&pattern, &subject, usize::MAX).unwrap();
        let mut found: Vec<usize> = matches
            .iter()
            .map(|found| worker.export(&found.bindings[0]).unwrap().nodes().len() - 1)
            .collect();
        found.sort_unstable();
        let both = |&number: &usize| ["a", "b"].iter().all(|class| objects.contains(&(number as u32, class)));
        assert_eq!(found, (0..120).filter(both).collect::<Vec<_>>());
    }
}
