(** Algorithm 1, as in refimpl/paper/algorithm_1.py. Theorem1.v proves it right.

    [Clipped] looks only at the shortfall (t - σ)+, so the coordinates where t is 0 play no part. *)
From Refimpl Require Import Formulas Basics.Lotteries Basics.Loops Paper.LineSearch Paper.Rounding.

Record state := { lambda : lottery; total : Q; calls : list (outcome * Q) (* the latest first *) }.

Section Algorithm1.
Variables (how : method) (n : nat) (A' : verifier) (t : vector) (eps : Q).

Definition dimension : Q := match how with Clipped => support n t | _ => n end.

Definition residual (l : lottery) : vector := fun k =>
  Qred match how with Clipped => positive_part (t k - mean l k) | _ => t k - mean l k end.

Definition near_enough (mu : vector) : bool :=
  match how with
  | Clipped => Qle_bool (sum n mu) eps
  | _ => Qle_bool 0 (precision_slack n (norm2 n mu) eps)
  end.

Definition sample (mu : vector) : outcome :=
  match how with Clipped => filter (fun k => negb (Qeq_bool (mu k) 0)) (A' mu) | _ => A' mu end.

Definition first_total : Q := match how with Literal => 1 | _ => 1024 end.

Definition move_for (triangle : Q * Q * Q) (W : Q) : option (Q * Q) :=
  match how with Literal => Some (exact_move triangle W) | _ => rounded_move triangle W dimension end.

Definition iteration (s : state) : turn :=
  let mu := residual (lambda s) in
  if near_enough mu then Done (Some (lambda s, rev (calls s))) else
  let x := sample mu in
  match move_for (triangle_of n mu (minus (point x) t)) (total s) with
  | None => Done None
  | Some move =>
      let delta := share (total s) move in
      Again {| lambda := add x (1 - delta) (scaled delta (lambda s));
               total := total_after (total s) move;
               calls := (x, delta) :: calls s |}
  end.

Definition iteration_bound : Z := Z.max 0 (Qceiling (enough_iterations dimension eps)).

Definition algorithm_1 : option (lottery * list (outcome * Q)) :=
  match while iteration iteration_bound {| lambda := [([], 1)]; total := first_total; calls := [] |} with
  | Some result => result
  | None => None
  end.

End Algorithm1.
