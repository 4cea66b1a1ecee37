(** Theorem 3: Algorithm 2 makes the mean exact. For each k, a step either frees one whole term of k, or
    splits a term and is the last. So k takes at most one step for each term, and adds at most one term. *)
From Refimpl Require Import Formulas Basics.Lotteries Basics.Loops Paper.Algorithm2.

Lemma pick_finds k l :
  match pick k l with
  | Some (before, (y, p), after) => l = before ++ (y, p) :: after /\ chooses y k = true
  | None => mean l k == 0
  end.
Proof.
  induction l as [|[y p] l IH]; cbn [pick fst]; [reflexivity|].
  destruct (pick k l) as [[[before [z q]] after]|]; [now destruct IH as [-> ?]|].
  destruct (chooses y k) eqn:E; [easy|]. unfold mean in *. cbn [expect].
  rewrite IH. unfold point. rewrite E. ring.
Qed.

Lemma moved_is_min weight surplus : moved weight surplus == Qmin weight surplus.
Proof. unfold moved. cases; lra. Qed.

Lemma step_bound_is n psi : step_bound n psi == n * psi + (n ^ 2 + n) / 2.
Proof. unfold step_bound. field. Qed.

Definition holders (k : nat) (l : lottery) : nat := length (filter (fun term => chooses (fst term) k) l).

Lemma holders_le k l : (holders k l <= length l)%nat.
Proof. unfold holders. induction l as [|term l IH]; cbn; [|destruct (chooses _ k); cbn]; lia. Qed.

Section OneStep.
Variables (k : nat) (before after : lottery) (y : outcome) (weight amount : Q).
Notation l := (before ++ (y, weight) :: after).
Notation l' := (weakened k before y weight amount after).

Lemma expect_weakened f : expect l' f == expect l f + amount * (f (without k y) - f y).
Proof.
  unfold weakened. destruct (Qeq_bool_spec amount weight) as [->|];
    repeat (rewrite expect_app; cbn [expect]); rewrite ?Qred_correct; ring.
Qed.

Lemma mean_weakened j : chooses y k = true -> mean l' j == mean l j - if (j =? k)%nat then amount else 0.
Proof.
  intros chosen. unfold mean. rewrite expect_weakened. unfold without. rewrite point_filter.
  cases; [subst; unfold point at 2; rewrite chosen|]; ring.
Qed.

Lemma distribution_weakened n X : packing n X -> 0 < amount <= weight ->
  distribution X l -> distribution X l'.
Proof.
  intros HX Hamount [terms one]. split; [|rewrite expect_weakened, one; ring].
  apply Forall_app in terms as [Hbefore [[Hy Hweight] Hafter]%Forall_cons_iff].
  assert (X (point (without k y))) by now apply (filter_is_feasible n X).
  unfold weakened. cases; repeat (rewrite ?Forall_app, ?Forall_cons_iff; split);
    rewrite ?Qred_correct; trivial; lra.
Qed.

Lemma size_weakened : chooses y k = true ->
  (1 <= holders k l /\ length l' <= length l + 1)%nat /\
  (amount == weight -> length l' = length l /\ S (holders k l') = holders k l).
Proof.
  intros chosen. assert (freed : chooses (without k y) k = false).
  { unfold without. now rewrite chooses_filter, Nat.eqb_refl, andb_false_r. }
  unfold weakened, holders. cases; (split; [|intros; try contradiction]);
    rewrite !filter_app; cbn [filter fst]; rewrite ?chosen, ?freed;
    repeat (rewrite !app_length; cbn [length]); lia.
Qed.

End OneStep.

Section Theorem3.
Variables (n : nat) (X : polytope) (x : vector).
Hypotheses (HX : packing n X) (Hx : nonnegative n x).

Section OneCoordinate.
Variables (k : nat) (first : lottery) (earlier : list weakening).
Hypothesis Hk : (k < n)%nat.

Definition only_k_changed (l : lottery) := distribution X l /\ forall j, j <> k -> mean l j == mean first j.

Definition matched '((l, steps) : lottery * list weakening) :=
  only_k_changed l /\ mean l k == x k /\
  (length l <= length first + 1 /\ length steps <= length earlier + length first)%nat.

Definition invariant (i : Z) '((l, steps) : lottery * list weakening) :=
  i = (Z.of_nat (length steps) - Z.of_nat (length earlier))%Z /\
  (matched (l, steps) \/
   only_k_changed l /\ x k <= mean l k /\
   (length l = length first /\ length steps + holders k l <= length earlier + length first)%nat).

Lemma weaken_once_keeps i s : invariant i s -> leads_to invariant matched (i + 1) (weaken_once x k s).
Proof.
  destruct s as [l steps]. intros [count state]. unfold weaken_once.
  pose proof (Qred_correct (mean l k - x k)) as surplus_is. set (surplus := Qred _) in *.
  destruct (Qle_bool_spec surplus 0).
  { destruct state as [|(? & ? & ?)]; trivial. split; trivial. split; [lra | lia]. }
  destruct state as [(_ & ? & _) | ([Hl others] & _ & size & budget)]; [lra|].
  pose proof (pick_finds k l) as found. pose proof (Hx k Hk : 0 <= x k).
  destruct (pick k l) as [[[before [y weight]] after]|]; [|lra]. destruct found as [-> chosen].
  assert (0 < weight) by apply (Forall_elt _ _ _ (proj1 Hl)).
  assert (amount_is : let a := moved weight surplus in
                      0 < a <= weight /\ a <= surplus /\ (a == weight \/ a == surplus))
    by (cbv zeta; rewrite moved_is_min; cases; lra).
  cbv zeta in amount_is. set (amount := moved _ _) in *. destruct amount_is as (range & ? & branch).
  assert (only_k_changed (weakened k before y weight amount after)).
  { split; [now apply (distribution_weakened _ _ _ _ _ _ n)|].
    intros j Hj. rewrite mean_weakened, others by trivial. cases; lia || lra. }
  destruct (size_weakened k before after y weight amount chosen) as [split whole].
  cbn [leads_to invariant matched]. rewrite (app_length steps), mean_weakened, Nat.eqb_refl by trivial.
  cbn [length]. split; [lia|].
  destruct branch as [?%whole | ?]; [right | left]; (split; [trivial | split; [lra | lia]]).
Qed.

Lemma coordinate_is_matched : distribution X first -> x k <= mean first k ->
  exists s, while (weaken_once x k) (Z.of_nat (length first)) (first, earlier) = Some s /\ matched s.
Proof.
  intros Hl above. apply (while_ends _ _ _ weaken_once_keeps).
  - split; [lia | right]. pose proof (holders_le k first). split; [easy | split; [easy | lia]].
  - intros i [l steps] [-> [(_ & _ & ?) | (_ & _ & ?)]]; lia.
Qed.

End OneCoordinate.

Lemma first_are_matched l count : distribution X l -> below n x (mean l) -> (count <= n)%nat ->
  exists l' steps, weaken_first count l x = Some (l', steps) /\ distribution X l' /\
    (forall j, mean l' j == if (j <? count)%nat then x j else mean l j) /\
    (length l' <= length l + count)%nat /\ length steps <= count * length l + (count ^ 2 + count) * (1 # 2).
Proof.
  intros Hl above. induction count as [|k IH]; intros Hk; cbn [weaken_first].
  { exists l, []. do 3 (split; [easy|]). split; [lia|]. cbn [length]. rewrite nat_0. lra. }
  destruct IH as (l1 & steps1 & -> & Hl1 & means & size & bound); [lia|].
  destruct (coordinate_is_matched k l1 steps1 Hk Hl1)
    as ([l2 steps2] & ends & [Hl2 others] & exact & size2 & more).
  { rewrite means, Nat.ltb_irrefl. now apply above. }
  exists l2, steps2. do 2 (split; trivial). split; [|split; [lia|]].
  - intros j. destruct (Nat.eq_dec j k) as [->|];
      [rewrite exact | rewrite others, means by trivial]; cases; lia || lra.
  - apply nat_le in size, more. rewrite nat_add in size, more. rewrite nat_S. lra.
Qed.

End Theorem3.

Theorem theorem_3 : Statements.theorem_3 algorithm_2.
Proof.
  intros n X l x HX Hl Hx above. unfold algorithm_2.
  destruct (first_are_matched n X x HX Hx l n)
    as (l' & steps & -> & [terms one] & means & size & bound); trivial.
  destruct (merged_is_the_same X l' terms) as (terms' & size' & same).
  rewrite (proj2 (Qle_bool_iff _ _)) by now rewrite step_bound_is.
  exists (merged l'), steps. repeat split; trivial.
  - now rewrite same.
  - intros k Hk. unfold mean. rewrite same. fold (mean l' k). rewrite means. cases; lia || lra.
  - lia.
Qed.
