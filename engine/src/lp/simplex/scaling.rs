//! Scale factors that bring the entries of a matrix near 1. They are powers of two, so scaling rounds nothing.

const PASSES: usize = 3;
/// No column is scaled by more, up or down.
const MAX_SCALE: f64 = (1 << 20) as f64;

pub fn nearest_power_of_two(value: f64) -> f64 {
    if value.is_normal() { value.log2().round().exp2() } else { 1.0 }
}

/// The unit of each of `width` columns, by geometric means of the extremes of rows and columns in turn.
pub fn column_scales<Row: Iterator<Item = (u32, f64)> + Clone>(
    width: usize,
    rows: impl Iterator<Item = Row> + Clone,
) -> Vec<f64> {
    const EMPTY: [f64; 2] = [f64::INFINITY, 0.0];
    let widened = |[least, most]: [f64; 2], size: f64| [least.min(size), most.max(size)];
    let mut scales = vec![1.0; width];
    for _ in 0..PASSES {
        let mut extremes = vec![EMPTY; width];
        for row in rows.clone() {
            let sizes = row.clone().map(|(column, value)| value.abs() * scales[column as usize]);
            let [least, most] = sizes.fold(EMPTY, widened);
            let mean = (least * most).sqrt();
            for (column, value) in row {
                extremes[column as usize] = widened(extremes[column as usize], value.abs() / mean);
            }
        }
        for (scale, [least, most]) in scales.iter_mut().zip(extremes).filter(|(_, extremes)| extremes[1] > 0.0) {
            *scale = (least * most).sqrt().recip().clamp(MAX_SCALE.recip(), MAX_SCALE);
        }
    }
    scales.into_iter().map(nearest_power_of_two).collect()
}
