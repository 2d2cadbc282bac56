//! The coverage study of benches/, on fewer seeds.

#[path = "../../benches/coverage/cases.rs"]
mod cases;

#[test]
fn intervals_and_tests_are_right_about_as_often_as_they_promise() {
    for case in cases::cases() {
        // At a true 95%, fewer than 180 of 200 are right once in a thousand times.
        let cases::Outcome { right, mean_runs } = case.study(200).unwrap();
        assert!(right >= 0.9, "{}: {right} right, in {mean_runs} runs each", case.name);
    }
}
