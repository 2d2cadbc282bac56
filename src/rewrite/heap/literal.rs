//! Numbers, strings, identifiers and variables: the cells that hold bytes.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::{Header, Heap, Ref};
use crate::rewrite::{Builtin, LiteralClass, SortId, SymbolId, Variable};

/// A length is a counter, which has 31 bits.
const MAX_BYTES: usize = 1 << 30;

impl Heap {
    fn literal(&mut self, header: Header, bytes: &[u8]) -> Ref {
        let bytes = if bytes.len() > MAX_BYTES { self.exhaust(&bytes[..0]) } else { bytes };
        let cell = self.next();
        self.words.push([header.word(), Ref::counter(bytes.len())]);
        let words = self.words.take(bytes.len().div_ceil(4));
        if let Some(last) = words.last_mut() {
            *last = Ref::NOTHING;
        }
        bytemuck::cast_slice_mut(words)[..bytes.len()].copy_from_slice(bytes);
        cell
    }

    #[inline]
    fn eight_bytes(&mut self, header: Header, bits: u64) -> Ref {
        let cell = self.next();
        let [low, high]: [Ref; 2] = bytemuck::cast(bits.to_le_bytes());
        self.words.push([header.word(), Ref::counter(8), low, high]);
        cell
    }

    #[inline]
    fn bits(&self, literal: Ref) -> u64 {
        u64::from_le_bytes(bytemuck::cast([self.field(literal, 1), self.field(literal, 2)]))
    }

    #[inline]
    pub(crate) fn bytes(&self, literal: Ref) -> &[u8] {
        let length = self.field(literal, 0).count();
        &bytemuck::cast_slice(self.words.span(literal.address() + 2, length.div_ceil(4)))[..length]
    }

    #[inline]
    fn header_of(&self, class: LiteralClass) -> Header {
        let sort = self.signature.literal_sort(class).unwrap_or_default();
        self.layout(class.symbol()).mould.header.with_sort(sort)
    }

    /// The literal of `symbol` that has these [`bytes`](Self::bytes). A variable needs its sort.
    pub(crate) fn literal_of(&mut self, symbol: SymbolId, bytes: &[u8], sort: SortId) -> Ref {
        let header = match symbol {
            SymbolId::INTEGER => return self.big_integer(&BigInt::from_signed_bytes_le(bytes)),
            SymbolId::FLOAT => return self.float(f64::from_le_bytes(bytes.try_into().unwrap_or_default())),
            SymbolId::STRING => self.header_of(LiteralClass::of_string(bytes)),
            SymbolId::QID => self.header_of(LiteralClass::of_qid(bytes)),
            SymbolId::SMT_INTEGER => self.header_of(LiteralClass::SmtInteger),
            SymbolId::SMT_REAL => self.header_of(LiteralClass::SmtReal),
            _ => self.layout(symbol).mould.header.with_sort(sort),
        };
        self.literal(header, bytes)
    }

    /// The words of a literal, which mean the same in any heap of the theory.
    #[inline]
    pub(crate) fn image(&self, literal: Ref) -> &[Ref] {
        self.words.span(literal.address(), 2 + self.field(literal, 0).count().div_ceil(4))
    }

    pub(crate) fn restore(&mut self, image: &[Ref]) -> Ref {
        let cell = self.next();
        self.words.extend(image);
        cell
    }

    pub(crate) fn string(&mut self, bytes: &[u8]) -> Ref {
        self.literal_of(SymbolId::STRING, bytes, SortId::default())
    }

    pub(crate) fn qid(&mut self, name: &[u8]) -> Ref {
        self.literal_of(SymbolId::QID, name, SortId::default())
    }

    /// The string that spells a quoted identifier.
    pub(crate) fn spelling(&mut self, qid: Ref) -> Ref {
        let (class, length) = (LiteralClass::of_string(self.bytes(qid)), self.bytes(qid).len());
        let cell = self.next();
        self.words.push([self.header_of(class).word()]);
        self.words.repeat(qid.address() + 1, 1 + length.div_ceil(4));
        cell
    }

    pub(crate) fn variable(&mut self, variable: &Variable) -> Ref {
        self.literal_of(SymbolId::VARIABLE, variable.name.as_bytes(), variable.sort)
    }

    /// The bytes of `term` if it is a literal of `symbol`.
    #[inline]
    pub(crate) fn text(&self, symbol: SymbolId, term: Ref) -> Option<&[u8]> {
        (self.symbol(term) == symbol).then(|| self.bytes(term))
    }

    /// Keeps numbers that are no term, such as the state of an enumeration.
    pub(crate) fn record(&mut self, numbers: &[u32]) -> Ref {
        self.literal(self.header(Ref::NOTHING), bytemuck::cast_slice(numbers))
    }

    pub(crate) fn recorded(&self, record: Ref) -> &[u32] {
        bytemuck::cast_slice(self.bytes(record))
    }

    /// There is one zero, and the caller keeps NaN out.
    #[inline]
    pub(crate) fn float(&mut self, value: f64) -> Ref {
        self.eight_bytes(self.header_of(LiteralClass::of_float(value)), (value + 0.0).to_bits())
    }

    #[inline]
    pub(crate) fn as_float(&self, term: Ref) -> Option<f64> {
        (self.symbol(term) == SymbolId::FLOAT).then(|| f64::from_bits(self.bits(term)))
    }

    /// An integer takes the first form that it fits: small, eight bytes, or as few as it needs.
    #[inline(always)]
    pub(crate) fn integer(&mut self, value: i64) -> Ref {
        if value.unsigned_abs() < self.numerals.small_bound {
            return Ref::small(value as i32);
        }
        self.eight_bytes(self.numerals.header(value), value as u64)
    }

    pub(crate) fn big_integer(&mut self, value: &BigInt) -> Ref {
        if let Some(narrow) = value.to_i64() {
            return self.integer(narrow);
        }
        let sign = if value.sign() == Sign::Minus { -1 } else { 1 };
        self.literal(self.numerals.header(sign), &value.to_signed_bytes_le())
    }

    #[inline(always)]
    pub(crate) fn as_i64(&self, term: Ref) -> Option<i64> {
        if term.is_small() {
            return Some(term.value().into());
        }
        let narrow = self.symbol(term) == SymbolId::INTEGER && self.field(term, 0).count() == 8;
        narrow.then(|| self.bits(term) as i64)
    }

    pub(crate) fn wide_integer(&mut self, value: i128) -> Ref {
        if let Ok(narrow) = i64::try_from(value) {
            return self.integer(narrow);
        }
        let bits = 129 - (value ^ value >> 127).leading_zeros() as usize;
        self.literal(self.numerals.header(value.signum() as i64), &value.to_le_bytes()[..bits.div_ceil(8)])
    }

    #[inline]
    pub(crate) fn as_i128(&self, term: Ref) -> Option<i128> {
        if let Some(narrow) = self.as_i64(term) {
            return Some(narrow.into());
        }
        let (&last, lower) =
            self.text(SymbolId::INTEGER, term).filter(|bytes| bytes.len() <= 16)?.split_last()?;
        Some(lower.iter().rfold(i128::from(last as i8), |value, &byte| value << 8 | i128::from(byte)))
    }

    /// The value of a term that is known to be an integer.
    pub(crate) fn big(&self, integer: Ref) -> BigInt {
        self.as_i64(integer).map_or_else(|| BigInt::from_signed_bytes_le(self.bytes(integer)), BigInt::from)
    }

    pub(crate) fn as_big(&self, term: Ref) -> Option<BigInt> {
        (self.symbol(term) == SymbolId::INTEGER).then(|| self.big(term))
    }

    /// The sign of `term`, if it is an integer.
    #[inline]
    pub(crate) fn sign(&self, term: Ref) -> Option<Sign> {
        Some(match self.as_i64(term) {
            Some(0) => Sign::NoSign,
            Some(1..) => Sign::Plus,
            Some(_) => Sign::Minus,
            None if self.text(SymbolId::INTEGER, term)?.last() >= Some(&0x80) => Sign::Minus,
            None => Sign::Plus,
        })
    }

    /// A fraction in lowest terms, with a positive denominator. It is `None` if the module has no
    /// operator to write it with.
    pub(crate) fn fraction(&mut self, numerator: Ref, denominator: Ref) -> Option<Ref> {
        let lacks = |symbol| symbol == SymbolId::SEQUENCE;
        if lacks(self.numerals.negate) && self.sign(numerator) == Some(Sign::Minus) {
            return None;
        }
        if self.as_i64(denominator) == Some(1) {
            return Some(numerator);
        }
        let divide = Some(self.numerals.divide).filter(|&symbol| !lacks(symbol))?;
        let fraction = self.make(self.layout(divide).mould, [numerator, denominator]);
        if self.numerals.small_bound != 0 && !self.layout(divide).role.refined {
            self.mark(fraction, Header::NORMAL);
        }
        Some(fraction)
    }

    pub(crate) fn rational(&mut self, value: &BigRational) -> Option<Ref> {
        let (numerator, denominator) = (self.big_integer(value.numer()), self.big_integer(value.denom()));
        self.fraction(numerator, denominator)
    }

    /// The numerator and denominator of an integer or a reduced fraction.
    #[inline]
    pub(crate) fn as_fraction(&self, term: Ref) -> Option<(Ref, Ref)> {
        let symbol = self.symbol(term);
        if symbol == SymbolId::INTEGER {
            return Some((term, Ref::small(1)));
        }
        let &[numerator, denominator] = (symbol == self.numerals.divide).then(|| self.arguments(term))?
        else {
            return None;
        };
        let integers = self.sign(numerator).is_some() && self.sign(denominator) == Some(Sign::Plus);
        let lowest =
            || !self.big(denominator).is_one() && self.big(numerator).gcd(&self.big(denominator)).is_one();
        (integers && (self.is_normal(term) || lowest())).then_some((numerator, denominator))
    }

    pub(crate) fn as_rational(&self, term: Ref) -> Option<BigRational> {
        let (numerator, denominator) = self.as_fraction(term)?;
        Some(BigRational::new_raw(self.big(numerator), self.big(denominator)))
    }

    pub(super) fn make_truths(&mut self) -> [Ref; 2] {
        [Builtin::False, Builtin::True].map(|builtin| {
            self.signature
                .builtin(builtin)
                .map_or(Ref::NOTHING, |symbol| self.make(self.layout(symbol).mould, []))
        })
    }

    #[inline(always)]
    pub(crate) fn truth(&self, value: bool) -> Ref {
        self.truths[usize::from(value)]
    }

    #[inline(always)]
    pub(crate) fn as_truth(&self, term: Ref) -> Option<bool> {
        if term == self.truth(true) || term == self.truth(false) {
            return Some(term == self.truth(true));
        }
        let symbol = self.symbol(term);
        let holds = symbol == self.symbol(self.truth(true));
        (holds || symbol == self.symbol(self.truth(false))).then_some(holds)
    }
}
