//! Sums the updates of frequent text keys, so that each is coded into the pool only now and then.

/// Text is stored in steps of this, so that a slot's space can often be reused.
const STEP: usize = 16;
const TEXT_BYTES_PER_SLOT: usize = 48;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// 0, the empty key, marks a free slot: keys without kept text never come here.
    id: u64,
    weight: i64,
    start: u32,
    length: u16,
    /// Part of the id that came to this slot last. A key displaces the owner by coming twice in a row.
    challenger: u16,
}

/// A direct-mapped cache. Being linear, the sketch is the same whatever the cache holds back.
#[derive(Clone)]
pub(crate) struct TextCache {
    /// Empty until the first key arrives.
    slots: Vec<Slot>,
    capacity: usize,
    texts: Vec<u8>,
}

impl TextCache {
    pub(crate) fn new(memory: usize) -> Self {
        Self {
            slots: Vec::new(),
            capacity: (memory / 64).next_power_of_two().min(1 << 15),
            texts: Vec::new(),
        }
    }

    /// Adds to a key that is in the cache; returns false if it is not.
    #[inline]
    pub(crate) fn absorb(&mut self, id: u64, weight: i64) -> bool {
        match self.slots.get_mut(id as usize & (self.capacity - 1)) {
            Some(slot) if slot.id == id => {
                slot.weight += weight;
                slot.challenger = 0;
                true
            }
            _ => false,
        }
    }

    /// Takes a key that is not in the cache, and emits either it or whatever it displaces.
    #[inline]
    pub(crate) fn offer(
        &mut self,
        id: u64,
        text: &[u8],
        weight: i64,
        mut emit: impl FnMut(u64, &[u8], i64),
    ) {
        if self.texts.len() > TEXT_BYTES_PER_SLOT * self.capacity {
            self.drain(&mut emit);
        }
        if self.slots.is_empty() {
            self.slots.resize(self.capacity, Slot::default());
        }
        let slot = &mut self.slots[id as usize & (self.capacity - 1)];
        let challenger = (id >> 32) as u16 | 1;
        if std::mem::replace(&mut slot.challenger, challenger) != challenger {
            return emit(id, text, weight);
        }
        slot.emit(&self.texts, emit);
        let mut start = slot.start as usize;
        if text.len() > usize::from(slot.length).next_multiple_of(STEP) {
            start = self.texts.len();
            self.texts
                .resize(start + text.len().next_multiple_of(STEP), 0);
        }
        self.texts[start..][..text.len()].copy_from_slice(text);
        *slot = Slot {
            id,
            weight,
            start: start as u32,
            length: text.len() as u16,
            challenger: 0,
        };
    }

    /// Emits every key and empties the cache.
    pub(crate) fn drain(&mut self, mut emit: impl FnMut(u64, &[u8], i64)) {
        self.slots
            .drain(..)
            .for_each(|slot| slot.emit(&self.texts, &mut emit));
        self.texts.clear();
    }
}

impl Slot {
    #[inline]
    fn emit(&self, texts: &[u8], mut emit: impl FnMut(u64, &[u8], i64)) {
        if self.weight != 0 {
            emit(
                self.id,
                &texts[self.start as usize..][..self.length.into()],
                self.weight,
            );
        }
    }
}
