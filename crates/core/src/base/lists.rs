//! Many short lists in one allocation: clauses, adjacency lists, occurrence lists.

use std::ops::Index;

/// A sequence of lists holding fewer than 2^32 items in all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists<T> {
    items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`. Items past the last bound form the open list.
    bounds: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy> Lists<T> {
    /// Puts each item in the list that it names. `pairs` must yield the same pairs both times it is called.
    pub fn grouped<I>(lists: usize, pairs: impl Fn() -> I) -> Self
    where
        I: Iterator<Item = (usize, T)>,
        T: Default,
    {
        // Counting two places ahead leaves each list's start one place ahead, to serve as its write cursor.
        let mut bounds = vec![0u32; lists + 2];
        pairs().for_each(|(list, _)| bounds[list + 2] += 1);
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        let mut items = vec![T::default(); total as usize];
        pairs().for_each(|(list, item)| {
            let cursor = &mut bounds[list + 1];
            items[*cursor as usize] = item;
            *cursor += 1;
        });
        bounds.pop();
        Self { items, bounds }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every item, those of the open list included.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Where list `index` starts in [`Self::items`].
    #[inline]
    pub fn start(&self, index: usize) -> usize {
        self.bounds[index] as usize
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|pair| &self.items[pair[0] as usize..pair[1] as usize])
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.close();
    }

    #[inline]
    pub fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the open list.
    #[inline]
    pub fn close(&mut self) {
        self.bounds.push(self.items.len() as u32);
    }

    #[inline]
    pub fn open_list(&self) -> &[T] {
        &self.items[self.start(self.len())..]
    }

    pub fn discard_open_list(&mut self) {
        self.items.truncate(self.start(self.len()));
    }

    /// Leaves no lists, and keeps the allocation.
    pub fn clear(&mut self) {
        self.items.clear();
        self.bounds.truncate(1);
    }

    /// Only a hint, since the sizes may come from a header.
    pub fn reserve(&mut self, lists: usize, items: usize) {
        _ = self.bounds.try_reserve(lists).and_then(|()| self.items.try_reserve(items));
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }
}

impl<T: Copy, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}
