//! Classes of variables that nothing has told apart so far.

/// Each class has two or more variables, which keep the order that they came in.
#[derive(Default)]
pub struct Classes(pub Vec<Vec<usize>>);

impl Classes {
    /// Takes `class` unless it is too small to be one.
    pub fn add(&mut self, class: Vec<usize>) {
        self.0.extend((class.len() > 1).then_some(class));
    }

    /// Parts the variables whose keys differ.
    pub fn split<K: Ord>(&mut self, key: impl Fn(usize) -> K) {
        for mut class in std::mem::take(&mut self.0) {
            if class.windows(2).all(|pair| key(pair[0]) == key(pair[1])) {
                self.0.push(class);
            } else {
                class.sort_by_key(|&variable| key(variable));
                let parts = class.chunk_by(|&one, &other| key(one) == key(other));
                self.0.extend(parts.filter(|part| part.len() > 1).map(Vec::from));
            }
        }
    }

    /// With variables numbered from 1, and all in ascending order.
    pub fn numbered(mut self) -> Vec<Vec<usize>> {
        self.0.iter_mut().flatten().for_each(|variable| *variable += 1);
        self.0.iter_mut().for_each(|class| class.sort_unstable());
        self.0.sort_unstable();
        self.0
    }
}
