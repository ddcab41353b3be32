(* Cases that meet the hypotheses of the general theorems, so that none of those is empty. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings Cruse Small Oracle.
Import ListNotations.
Open Scope Q_scope.

Lemma coin_of_matchings : lottery_over (matching left_1) coin.
Proof. apply (passes_sound left_1 coin unpaid eq_refl). evaluate. Qed.

Lemma an_extreme_solution : exists t, extreme_solution 3 t.
Proof. exists triangle. apply integral_is_extreme; apply triangle_solves. Qed.

Lemma an_envy_free_lottery : let I := table [[1; 0]; [0; 1]] in
  let L := [(1, singles [0; 1]%nat)] in lottery I L /\ ex_post_envy_free I L.
Proof.
  apply sure_lottery; [now exists (fun j => j) |].
  intros [| [| i]] [| [| k]]; cbn [agents table length]; try lia; intros; evaluate.
Qed.

Lemma nash_bounds : allocation left_1 abc /\ below_nash left_1 abc (2 # 5) /\
  forall B, In B (support coin) -> above_nash left_1 B (1 # 2).
Proof.
  split; [apply matching_allocation, six_matchings; simpl; auto |]. split; [easy |].
  intros B H. listed H.
Qed.

Lemma a_centrosymmetric_matrix : let T (u v : nat) := if u =? v then 1 # 2 else 1 # 6 in
  Nat.Even 4 /\ doubly_stochastic (upto 4) T /\ centrosymmetric 4 T.
Proof.
  split; [now exists 2%nat |]. split; [split |].
  - intros u v U V. listed U; listed V.
  - intros u U. listed U.
  - intros u v U%below V%below. listed U; listed V.
Qed.

Lemma both_sides_of_6_5 : (lottery left_1 coin /\ exists p, iEF_A left_1 coin p) /\
  lottery left_1 [(1, bac)] /\ ~ no_positive_cycle left_1 (interim_envy left_1 [(1, bac)]).
Proof.
  split; [split; [apply coin_is_iEF |] | split].
  - exists (fun _ => 0). apply iEF_A_is_C, iEF_is_C, coin_is_iEF.
  - apply matching_lottery; [easy |]. split; [| easy]. intros p A [[= <- <-] | []].
    split; [easy | apply six_matchings; simpl; auto].
  - intros H. apply (H 0 [1])%nat; [| | easy];
      [repeat constructor; simpl; lia | intros x; simpl; tauto].
Qed.

(* This solution pays in a-b-c, which it never draws. *)
Lemma an_lp_solution : let I := table [[2; 1; 0]; [4; 0; 1]; [3; 3; 2]] in exists Z,
  lp_solution I Z /\ (forall c i, In c Z -> (i < 3)%nat -> 0 <= money c i) /\ lp_cost I Z == 2 /\
  NoDup (map outcome Z) /\ exists c, In c Z /\ weight c == 0 /\ 0 < money c 1.
Proof.
  exists [ {| outcome := abc; weight := 0; money := by_agent [0; 1 # 3; 1 # 3] |};
           {| outcome := acb; weight := 1 # 3; money := by_agent [0; 1 # 3; 0] |};
           {| outcome := bac; weight := 1 # 3; money := by_agent [1 # 3; 0; 1 # 3] |};
           {| outcome := bca; weight := 1 # 3; money := by_agent [0; 1 # 3; 0] |} ].
  split; [split; [| split; [easy |]] | split; [| split; [easy |]]].
  - intros c H. rewrite six_matchings by easy. listed H; (split; [simpl; auto | easy]).
  - intros i [| [| [| [| j]]]] k ? ? ?; three i; three k; evaluate.
  - intros c i H ?. three i; listed H.
  - split; [repeat constructor; simpl; intuition discriminate |].
    eexists. split; [now left | easy].
Qed.

Lemma an_lp_rent : exists Z, lp_solution right_2 Z /\
  (forall c i, In c Z -> (i < 3)%nat -> money c i <= 0) /\ lp_cost right_2 Z == - (1) /\
  forall i, (i < 3)%nat -> 1 # 12 <= lp_utility right_2 Z i.
Proof.
  exists (map (fun A => {| outcome := A; weight := 1 # 2; money :=
    by_agent [-1 # 12; -5 # 24; -5 # 24] |})
    [abc; acb]).
  split; [split; [| split; [easy |]] | split; [| split; [easy |]]].
  - intros c H. rewrite six_matchings by easy. listed H; (split; [simpl; auto | easy]).
  - intros i [| [| [| [| j]]]] k ? ? ?; three i; three k; evaluate.
  - intros c i H ?. three i; listed H.
  - intros i ?. three i; evaluate.
Qed.

(* Whoever does not get the one item of value knows who has it, and needs 1. *)
Lemma an_optimal_subsidy : optimal_subsidy (table [[1; 0]; [1; 0]]) 1.
Proof.
  set (I := table _). split.
  - intros L p (HL & Fair & Pos). pose proof (lottery_weighted HL) as W.
    enough (row I 0 L p 0 [1%nat] 1 + row I 0 L p 1 [1%nat] 0 <= cost I L p - 1).
    { pose proof (row_nonneg I W Fair 0 [1%nat] 1 ltac:(cbn; lia) ltac:(cbn; lia)).
      pose proof (row_nonneg I W Fair 1 [1%nat] 0 ltac:(cbn; lia) ltac:(cbn; lia)). lra. }
    unfold row, cost. rewrite <- (expected_sure 1 HL), <- expected_add, <- expected_sub.
    apply (expected_le W). intros A Drawn.
    generalize (Pos A 0 Drawn ltac:(cbn; lia))%nat (Pos A 1 Drawn ltac:(cbn; lia))%nat.
    destruct (drawn_allowed HL Drawn) as (b & [Range Inj] & ->). cbn [agents I table length] in *.
    assert (b 0 = 0 /\ b 1 = 1 \/ b 0 = 1 /\ b 1 = 0)%nat as Two.
    { generalize (Range 0)%nat (Range 1)%nat (Inj 0 1)%nat. lia. }
    cbn [upto seq map]. clear - Two. destruct Two as [[-> ->] | [-> ->]]; figures; lra.
  - intros gap Gap. exists [(1, singles [0; 1]%nat)], (per_agent (by_agent [0; 1])).
    assert (HL : lottery_over (matching I) [(1, singles [0; 1]%nat)]).
    { split; [| easy]. intros x A [[= <- <-] | []]. split; [easy | now exists (fun i => i)]. }
    split; [split; [easy | split] | apply (Qle_trans _ 1); [evaluate | lra]].
    + apply rows_give_iEF; [apply (lottery_weighted HL) |].
      intros A [| [| i]] [| [| k]] [<- | []]; cbn [agents I table length]; try lia; easy.
    + intros A [| [| i]] _; cbn [agents I table length]; try lia; easy.
Qed.

(* No matching has welfare above 5/4, and the three tenants share what the rent leaves of that. *)
Lemma an_optimal_utility : optimal_utility right_2 1 (1 # 12).
Proof.
  split.
  - intros L p (HL & _ & _ & Rent).
    assert (Welfare : expected L (utilitarian right_2) <= 5 # 4).
    { apply (expected_at_most _ _ HL).
      intros A M%(drawn_allowed HL)%six_matchings; [listed M | easy]. }
    pose proof (sum_le _ _ _ (least_le (upto 3) (net_utility right_2 L p))) as Total.
    unfold net_utility at 2 in Total. rewrite sum_const, <- expected_sum in Total.
    rewrite (expected_ext L _ _ (fun A => sum_add _ _ _)), expected_add in Total.
    change (3 * least_utility right_2 L p
      <= expected L (utilitarian right_2) + cost right_2 L p) in Total. lra.
  - intros gap Gap. exists coin, (per_agent (by_agent [-1 # 6; -5 # 12; -5 # 12])).
    split; [is_rent_pair |].
    apply (Qle_trans _ (1 # 12)); [lra | evaluate].
Qed.
