(** The checker: it reads the file, and tests each claim in turn. If it accepts, the claims are true. *)
From Coq Require Import String List QArith.
From Refimpl.Checker Require Import
  Claims Lists Arithmetic Tables Matrix Order Feasible Lottery Evidence Optimal Prices Text Reading.
Import ListNotations.
Local Open Scope string_scope.

Lemma required holds why cause (rest : result unit) :
  (let* _ := require holds why cause in rest) = Ok tt -> holds = true /\ rest = Ok tt.
Proof. now destruct holds. Qed.

Section WithHint.
  Context {hint : Hint}.
  Variables (c : certificate) (e : evidence).

  Definition matrix_of (oversized : set) (p : part) : matrix :=
    match p with
    | Listed fixed width rows => listed_matrix (with_all oversized fixed) width rows
    | Ordered rows order => order_matrix oversized rows order
    end.

  Definition is_proper (p : part) : bool :=
    match p with Listed _ width _ => at_most 0 width | Ordered _ order => ascending (ranks order) 0 order end.

  Lemma parts_described parts : forallb is_proper parts = true ->
    describe (map (matrix_of (too_large (constraints c))) parts) (in_union (constraints c) parts).
  Proof.
    rewrite forallb_forall. intro proper. pose proof (too_large_marks (constraints c)) as marked.
    assert (each : forall p, In p parts ->
      describes (matrix_of (too_large (constraints c)) p) (in_part (constraints c) p)).
    { intros [fixed width rows|rows order] test%proper; [|now apply order_matrix_describes].
      apply listed_matrix_describes; [now apply with_all_marks | now apply Qle_bool_iff]. }
    split.
    - intros m (p & <- & listed)%in_map_iff. eexists. split; [now apply each|]. intros x ?. now exists p.
    - intros x (p & listed & ?).
      exists (matrix_of (too_large (constraints c)) p), (in_part (constraints c) p). auto using in_map.
  Qed.

  Lemma one_described m P : describes m P -> describe [m] P.
  Proof. split; [intros ? [<-|[]] | intros]; eauto 6 using in_eq. Qed.

  (** Only a failure makes it look for which of the two claims is at fault. *)
  Definition check_optimum (ms : list matrix) (objective : table) (value : Q) : result unit :=
    let proved := proves ms objective (x_star c) value (for_x_star e) in
    if proved (price_goals c value (for_price e))
    then require (expected_payments_follow c) Refuted "an expected payment does not follow from its price"
    else Error Refuted
      (if proved [] then "a price is not proved" else "the point is not proved optimal, with this value").

  Lemma check_optimum_sound ms range value : describe ms range ->
    check_optimum ms (objective c) value = Ok tt -> is_optimal c range value /\ prices_are_VCG c range.
  Proof.
    intro D. unfold check_optimum. destruct proves eqn:proved; [|discriminate].
    destruct (expected_payments_follow c) eqn:follow; [|discriminate]. eauto using prices_sound.
  Qed.

  Definition check_claims : result unit :=
    let oversized := too_large (constraints c) in
    let whole := listed_matrix oversized 1 (constraints c) in
    let* _ := require (at_most 1 (alpha c)) Refuted "alpha is below 1" in
    let* _ := require (at_most 0 (epsilon c)) Refuted "epsilon is below 0" in
    let* _ := require (is_distribution c) Refuted "the probabilities are not a distribution" in
    let* _ := require (outcomes_are_feasible c whole) Refuted "an outcome is not feasible" in
    let* _ := require (mean_is_exact c) Refuted "the mean is not the point over alpha(1+epsilon)" in
    match about c with
    | Given => require (contains (x_star c) (survey_of [] whole)) Refuted "the point breaks a constraint"
    | OverX value => check_optimum [whole] (objective c) value
    | Inner parts value bound =>
        let welfare := objective c in
        let* _ := require (forallb is_proper parts) Refuted "a part of the range is not proper" in
        let* _ := require (proves [whole] welfare (primal (optimum (for_bound e))) bound (for_bound e) [])
                    Refuted "the bound over X is not proved" in
        check_optimum (map (matrix_of oversized) parts) welfare value
    end.

  Theorem check_claims_sound : check_claims = Ok tt -> is_true c.
  Proof.
    assert (D : describes (listed_matrix (too_large (constraints c)) 1 (constraints c)) (X c))
      by now apply listed_matrix_describes; [apply too_large_marks|].
    unfold check_claims. cbv zeta.
    intros [?%Qle_bool_iff [?%Qle_bool_iff [? [? [? optimum]%required]%required]%required]%required]%required.
    split; [easy|]. split; [easy|]. split; [eapply lottery_sound; eauto|].
    destruct (about c) as [|value|parts value bound].
    - apply (contains_point _ _ _ D). now destruct contains.
    - exact (check_optimum_sound _ _ _ (one_described _ _ D) optimum).
    - apply required in optimum as [D_range%parts_described [bounded optimum]%required].
      destruct (check_optimum_sound _ _ _ D_range optimum).
      pose proof (maximum_sound _ _ _ _ _ _ (one_described _ _ D) bounded). now cbv zeta.
  Qed.
End WithHint.

Definition check (gcd : Z -> Z -> Z) (bytes : string) : verdict :=
  match (let* (c, e) := read_file bytes in let* _ := check_claims (hint := gcd) c e in Ok (unverified c)) with
  | Ok parts => Verified parts
  | Error why cause => Rejected why cause
  end.

Theorem checker_is_sound : sound read check.
Proof.
  intros gcd bytes parts. unfold check, read. destruct (read_file bytes) as [[c e]|]; [|discriminate].
  destruct (check_claims c e) as [[]|] eqn:checked; [intros [= <-] | discriminate].
  exists c. eauto using check_claims_sound.
Qed.
