(** The claim that the lottery is a distribution over feasible outcomes, with the stated mean. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables Matrix Feasible.
Import ListNotations.

Section WithHint.
  Context {hint : Hint}.
  Variables (c : certificate) (m : matrix).

  Definition is_distribution : bool :=
    forallb (fun '(p, _) => at_most 0 p) (lottery c) && Qeq_bool (sum' (lottery c) fst) 1.

  Definition outcomes_are_feasible : bool :=
    let empty := survey_of [] m in forallb (fun '(_, chosen) => contains (ones chosen) empty) (lottery c).

  Definition mean_is_exact : bool :=
    let mean := combination (map' (fun '(p, chosen) => (p, ones chosen)) (lottery c)) in
    all_zero (add_scaled mean (- / loss c) (x_star c)).

  Theorem lottery_sound : describes m (X c) ->
    is_distribution = true -> outcomes_are_feasible = true -> mean_is_exact = true -> lottery_is_exact c.
  Proof.
    intros D [positive mass]%andb_prop feasible mean. unfold outcomes_are_feasible in feasible.
    rewrite forallb_forall in positive, feasible. split; [|split].
    - intros p chosen listed. split; [apply Qle_bool_iff, (positive _ listed)|].
      rewrite <- entry_ones. apply (contains_point _ _ _ D), (feasible _ listed).
    - rewrite <- sum'_eq. now apply Qeq_bool_iff.
    - intro j. apply (all_zero_spec _ j) in mean.
      rewrite get_add_scaled, get_combination, map'_eq, sum_map in mean.
      rewrite (sum_ext _ _ (fun '(p, chosen) => p * indicator chosen j)) in mean
        by (intros [p chosen]; now rewrite entry_ones).
      unfold Qdiv. lra.
  Qed.
End WithHint.
